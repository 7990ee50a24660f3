import os from "node:os";
import { type MessagePort, parentPort } from "node:worker_threads";
import { serveChecker } from "./checker.ts";

// Only on Linux is a priority the thread's own. Elsewhere this would slow the whole server.
if (process.platform === "linux" && os.getPriority() < os.constants.priority.PRIORITY_BELOW_NORMAL)
  os.setPriority(os.constants.priority.PRIORITY_BELOW_NORMAL);

serveChecker(parentPort as MessagePort);
