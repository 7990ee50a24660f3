#!/usr/bin/env node
import { EXIT } from "./exit.ts";
import { isShortOfMemory, supervise } from "./low-memory.ts";

// Loading the program loads the native parser, which may itself fail or run out of memory.
if (isShortOfMemory()) await supervise();
else {
  await import("./program.ts").catch((error: Error) => {
    console.error(`error: rbac-lens could not start. ${error.message}`);
    process.exitCode = EXIT.couldNotRun;
  });
}
