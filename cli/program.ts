import { setFlagsFromString } from "node:v8";
import { Command, CommanderError } from "commander";
import { register } from "./command.ts";
import { COMMANDS } from "./commands.ts";
import { EXIT } from "./exit.ts";
import { watchOutput } from "./lost-output.ts";

declare const VERSION: string;

const program = new Command("rbac-lens")
  .description('Checks permission tokens such as hasAccess("ui:billing:refund"), and says who can see what.')
  .version(VERSION)
  .showHelpAfterError("Run it with --help to see what it takes.")
  .addHelpText(
    "after",
    "\nExamples:\n  rbac-lens init\n  rbac-lens check\n  rbac-lens who ui:billing:refund\n  rbac-lens who src/Invoice.tsx:17:9",
  )
  .addHelpText("after", "\nExit status: 0 fine, 1 errors found, 2 could not run.")
  .exitOverride();
for (const spec of COMMANDS) register(program, spec);

watchOutput();

// Most of what a long run allocates is soon garbage, and V8 would let the heap grow to four times what is in use.
setFlagsFromString("--heap-growing-percent=60");

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) console.error("rbac-lens failed. This is a fault of ours:", error);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.fine : EXIT.couldNotRun;
}
