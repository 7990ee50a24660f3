import { setFlagsFromString } from "node:v8";
import { type Command, Option } from "commander";
import { InputError } from "../engine/api/base.ts";
import { type CommonOptions, Context, UsageError } from "./context.ts";
import { EXIT } from "./exit.ts";
import { colors, excerpt, plain } from "./output.ts";
import { withProgress } from "./progress.ts";

export { EXIT };

export interface CommandSpec {
  /** The name and arguments, as commander writes them. */
  usage: string;
  summary: string;
  /** Beside `text` and `json`. */
  formats?: string[];
  options?: [flags: string, description: string][];
  /** Arguments after `rbac-lens`, and what they do. */
  examples: [command: string, effect: string][];
  /** Loaded only when it runs, so that one command does not pay for the others. */
  load(): Promise<{ run: Run<never> }>;
}

/** Returns the exit status, or nothing when all is fine. */
export type Run<Options = object> = (
  args: string[],
  options: CommonOptions & Options,
  context: Context,
) => number | void | Promise<number | void>;

export function printError(error: InputError | UsageError, context: Context): void {
  const place = error instanceof InputError ? error.place : undefined;
  const head = `${place ? `${plain(context.label(place))}: ` : ""}${colors.red("error")}: ${plain(error.message)}`;
  process.stderr.write(`${[head, ...(place ? excerpt(place, context) : [])].join("\n")}\n`);
}

/** On Node 20, a run of seconds loses more to compiling hot code than it gains, unless the code is very hot. Later versions do better. */
function optimiseLater(): void {
  if (process.versions.v8.startsWith("11.")) setFlagsFromString("--interrupt-budget=600000");
}

export function register(program: Command, { usage, summary, formats = [], options = [], examples, load }: CommandSpec): void {
  const command = program.command(usage).description(summary);
  for (const [flags, description] of options) command.option(flags, description);
  const width = Math.max(...examples.map(([example]) => example.length));
  const lines = examples.map(([example, effect]) => `  rbac-lens ${example.padEnd(width)}  ${effect}`);
  command
    .option("--config <file>", "use this config instead of the nearest rbac-lens.json")
    .option("--no-cache", "neither read nor write the cache on disk")
    .addOption(new Option("--format <format>", "the form of the output").choices(["text", "json", ...formats]).default("text"))
    .addHelpText("after", `\nExamples:\n${lines.join("\n")}`)
    .action(async () => {
      const given = command.opts<CommonOptions>();
      const context = new Context(given);
      try {
        const { run } = await load();
        if (command.name() !== "lsp") optimiseLater();
        const work = (): ReturnType<Run> => run(command.args, given as never, context);
        process.exitCode = (await (command.name() === "lsp" ? work() : withProgress("Reading the project", work))) ?? EXIT.fine;
      } catch (error) {
        if (!(error instanceof InputError || error instanceof UsageError)) throw error;
        printError(error, context);
        process.exitCode = EXIT.couldNotRun;
      }
      context.workspace.saveCache();
    });
}
