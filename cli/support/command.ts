/** What every command shares: flags, exit codes, and errors without stack traces. */
import type { EventEmitter } from "node:events";
import process from "node:process";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { hasCode, messageOf, PixloomError } from "../../src/errors.ts";
import { didYouMean } from "../../src/misspelling.ts";
import { VERSION } from "../../src/version.ts";
import { PIPE } from "./input.ts";
import { printable } from "./terminal.ts";

export function command(name: string, description: string): Command {
  return new Command(name).description(description).option("--json", "print the result as JSON");
}

export function numberFlag(text: string): number {
  if (/^-?(\d+\.?\d*|\.\d+)$/.test(text.trim())) return Number(text);
  throw new InvalidArgumentError("It must be a number.");
}

export function repeatedFlag(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function wrongUsage(message: string): PixloomError {
  return new PixloomError("invalid-option", message);
}

/** Adds the file's name to a complaint about its content. */
export async function naming<T>(file: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (cause) {
    if (!hasCode(cause, "invalid-image", "invalid-tokens", "model-mismatch")) throw cause;
    throw new PixloomError(cause.code, `${file}: ${cause.message}`, { cause });
  }
}

/** Prints `result` for programs, or `lines` for people. */
export function report(
  { json, out }: { json?: boolean; out?: string },
  result: unknown,
  lines: readonly string[],
): void {
  if (json) console.log(JSON.stringify(result, undefined, 2));
  else if (lines.length > 0) console[out === PIPE ? "error" : "log"](lines.map(printable).join("\n"));
}

export function warn(message: string): void {
  console.error(`warning: ${printable(message)}`);
}

/** A command whose help is short enough shows it all either way. */
function acceptHelpAll(program: Command): void {
  program.commands.forEach(acceptHelpAll);
  if (program.options.some(({ long }) => long === "--help-all")) return;
  program.addOption(new Option("--help-all").hideHelp()).on("option:help-all", () => {
    // A parent reads its own flags first, wherever they stand.
    const named = process.argv.slice(2).flatMap((word) => program.commands.filter((each) => each.name() === word))[0];
    if (!named) program.help();
    (named as Command & EventEmitter).emit("option:help-all");
  });
}

function throwInsteadOfExiting(program: Command): void {
  program.exitOverride().configureOutput({ outputError: () => {} }).commands.forEach(throwInsteadOfExiting);
}

/** Commander suggests flags and commands, but not a flag's values. */
function nearestChoice(complaint: string): string {
  const [, given, choices] = /argument '(.*)' is invalid\. Allowed choices are (.*)\.$/.exec(complaint) ?? [];
  return didYouMean(given, choices?.split(", ") ?? []);
}

/** Exits with 2 on wrong usage and 1 on any other failure. */
export async function run(program: Command): Promise<void> {
  throwInsteadOfExiting(program.version(VERSION, "-V, --version", "print Pixloom's version"));
  acceptHelpAll(program);
  // A reader such as `head` may leave early.
  process.stdout.on("error", () => {});
  try {
    await program.parseAsync(process.argv.slice(2), { from: "user" });
  } catch (error) {
    const parsing = error instanceof CommanderError;
    if (parsing && error.exitCode === 0) return;
    process.exitCode = parsing || hasCode(error, "invalid-option", "invalid-chain") ? 2 : 1;
    if (parsing && error.code === "commander.help") return;
    const text = messageOf(error).replace(
      /^error: |^(generate|edit|load|readJobs|createHandler|compareGenerators)\(\): /,
      "",
    )
      .replace(
        /\s*\n\s*/g,
        " ",
      );
    const message = parsing ? `${text.replace(/([^.)])$/, "$1.")}${nearestChoice(text)} See --help.` : text;
    console.error(`error: ${printable(message)}`);
    const code = error instanceof PixloomError ? error.code : parsing ? "invalid-option" : "unexpected";
    if (process.argv.includes("--json")) console.log(JSON.stringify({ error: { code, message } }));
  }
}
