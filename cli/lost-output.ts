import fs from "node:fs";
import { causeOfFailedWrite } from "../engine/api/files.ts";
import { EXIT } from "./exit.ts";

/** Makes output that could not be written, as to a full disk, a failure to run. */
export function watchOutput(): void {
  const { stdout, stderr } = process;
  for (const stream of [stdout, stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      // A reader such as `head` may leave before the output ends.
      if (error.code === "EPIPE") return;
      if (stream === stdout) stderr.write(`error: Cannot write the output (${causeOfFailedWrite(error)}).\n`);
      process.on("exit", () => (process.exitCode = EXIT.couldNotRun));
    });
  }
  if (stdout.isTTY || !fs.fstatSync(stdout.fd).isFile()) return;
  // Node takes a write to a file for done when only a part of it had room.
  stdout._write = (chunk: Buffer, _, done) => {
    try {
      fs.writeFileSync(stdout.fd, chunk);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
}
