#!/usr/bin/env node
import { Command } from "commander";
import { decodeCommand } from "./decode.ts";
import { encodeCommand } from "./encode.ts";
import { generateCommand } from "./generate.ts";
import { serveCommand } from "./serve.ts";
import { run } from "./support/command.ts";
import { zooCommand } from "./zoo.ts";

const program = new Command("pixloom").description("Tokenize and generate pictures on this device.");
for (const make of [generateCommand, encodeCommand, decodeCommand, zooCommand, serveCommand]) {
  program.addCommand(make());
}
await run(program);
