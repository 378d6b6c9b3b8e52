#!/usr/bin/env node
import { Command } from "commander";
import { compareCommand } from "./compare.ts";
import { decodeCommand } from "./decode.ts";
import { encodeCommand } from "./encode.ts";
import { generateCommand } from "./generate.ts";
import { serveCommand } from "./serve.ts";
import { run } from "./support/command.ts";
import { zooCommand } from "./zoo.ts";

const program = new Command("pixloom").description("Tokenize and generate pictures on this device.");
for (const make of [generateCommand, encodeCommand, decodeCommand, compareCommand, zooCommand, serveCommand]) {
  program.addCommand(make());
}
await run(program);
