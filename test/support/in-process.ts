import { Command, CommanderError } from "commander";
import { vi } from "vitest";
import { EXIT, register } from "../../cli/command.ts";
import { COMMANDS } from "../../cli/commands.ts";

/** Runs a command of the CLI in a folder, from its source and without starting a process. */
export async function runCommand(cwd, ...args) {
  const printed = { stdout: "", stderr: "" };
  const spies = [
    vi.spyOn(process, "cwd").mockReturnValue(cwd),
    ...Object.keys(printed).map((name) => vi.spyOn(process[name], "write").mockImplementation((text) => !!(printed[name] += text))),
  ];
  const program = new Command("rbac-lens").exitOverride();
  for (const spec of COMMANDS) register(program, spec);
  try {
    await program.parseAsync(args, { from: "user" });
    return { status: process.exitCode, ...printed };
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return { status: error.exitCode && EXIT.couldNotRun, ...printed };
  } finally {
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}
