import { setImmediate as nextTurn } from "node:timers/promises";
import { refuseReadOnly, writeText } from "../engine/api/files.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Writes all of the files, or none when one is read-only. Ctrl-C waits for the end, so that it leaves no temporary file. */
export async function writeFiles(files: { file: string; text: string }[]): Promise<void> {
  for (const { file } of files) refuseReadOnly(file);
  let received: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals): void => void (received ??= signal);
  for (const signal of SIGNALS) process.on(signal, hold);
  try {
    for (const { file, text } of files) writeText(file, text);
  } finally {
    // A signal is heard when the event loop polls, which only the second turn is sure to follow.
    await nextTurn();
    await nextTurn();
    for (const signal of SIGNALS) process.off(signal, hold);
    // Windows cannot send itself SIGHUP, and ends the process on any signal that it can send.
    if (received) process.kill(process.pid, process.platform === "win32" ? "SIGINT" : received);
  }
}
