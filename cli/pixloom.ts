#!/usr/bin/env node
import { Command } from "commander";
import { compareCommand } from "./compare.ts";
import { decodeCommand } from "./decode.ts";
import { editCommand } from "./edit.ts";
import { encodeCommand } from "./encode.ts";
import { enlargeCommand } from "./enlarge.ts";
import { generateCommand } from "./generate.ts";
import { serveCommand } from "./serve.ts";
import { run } from "./support/command.ts";
import { zooCommand } from "./zoo.ts";

const program = new Command("pixloom").description("Tokenize, generate and edit pictures on this device.");
for (
  const make of [
    generateCommand,
    editCommand,
    enlargeCommand,
    encodeCommand,
    decodeCommand,
    compareCommand,
    zooCommand,
    serveCommand,
  ]
) {
  program.addCommand(make());
}
await run(program);
