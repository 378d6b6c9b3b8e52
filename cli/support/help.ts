import type { Command } from "commander";

/** Makes `--help` show the usual flags and examples, and `--help-all` every flag. Call it once all flags are there. */
export function withShortHelp(program: Command, usual: readonly string[], examples: readonly string[]): Command {
  const others = program.options.filter(({ long }) => !usual.includes(long!));
  let isShort = true;
  const help = program.createHelp();
  return program
    .optionsGroup("Options:")
    .option("--help-all", "show every flag")
    .on("option:help-all", () => {
      isShort = false;
      program.help();
    })
    .configureHelp({
      // Flags are not marked as hidden, which would keep them out of the suggestions for a misspelt one.
      formatHelp(command, helper) {
        helper.visibleOptions = () => help.visibleOptions(command).filter((each) => !isShort || !others.includes(each));
        if (isShort) helper.optionDescription = ({ description }) => description;
        return help.formatHelp(command, helper);
      },
    })
    .addHelpText("after", `\nExamples:\n${examples.map((line) => `  pixloom ${program.name()} ${line}`).join("\n")}`);
}
