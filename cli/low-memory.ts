import fs from "node:fs";
import { getHeapStatistics } from "node:v8";
import { EXIT } from "./exit.ts";

/** Every file within the limits fits in this heap. */
const AMPLE_HEAP_MB = 1_500;
const SUPERVISED = "RBAC_LENS_SUPERVISED";
const PASSED_ON = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** How V8, Rust and C++ begin their last words. */
const CRASH_REPORT = /^\s*(<--- Last few GCs|FATAL ERROR|#\s+Fatal|memory allocation of|terminate called)/m;

const heapMegabytes = (): number => Math.round(getHeapStatistics().heap_size_limit / 2 ** 20);

/** What `ulimit -v` has set, where the system tells. */
function addressMegabytes(): number | undefined {
  const limits = fs.existsSync("/proc/self/limits") ? fs.readFileSync("/proc/self/limits", "utf8") : "";
  const bytes = /^Max address space\s+(\d+)/m.exec(limits)?.[1];
  return bytes ? Math.round(Number(bytes) / 2 ** 20) : undefined;
}

export const isShortOfMemory = (): boolean => !process.env[SUPERVISED] && (heapMegabytes() < AMPLE_HEAP_MB || !!addressMegabytes());

function adviceOf(signal: string): string {
  const addresses = addressMegabytes();
  const remedy = addresses
    ? `Its address space is limited to ${addresses} MB: raise \`ulimit -v\``
    : `Its heap is limited to ${heapMegabytes()} MB: raise it, as with NODE_OPTIONS=--max-old-space-size=4096`;
  return `error: rbac-lens ran out of memory (${signal}). ${remedy}, or list large files under "exclude".\n`;
}

/** Runs the same command in a child, since a process that runs out of memory cannot say so itself. */
export async function supervise(): Promise<void> {
  const { spawn } = await import("node:child_process");
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    stdio: ["inherit", "inherit", "pipe"],
    // Otherwise glibc reserves 64 MB of addresses for each thread, and leaves none for the parser.
    env: { MALLOC_ARENA_MAX: "1", ...process.env, [SUPERVISED]: "1" },
  });
  for (const signal of PASSED_ON) process.on(signal, () => child.kill(signal));
  let lastWords = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    if (lastWords || CRASH_REPORT.test(text)) lastWords += text;
    else process.stderr.write(text);
  });
  child.on("error", ({ message }) => console.error(`error: rbac-lens could not start. ${message}`));
  child.on("close", (status, signal) => {
    process.exitCode = status !== null && status >= 0 && !lastWords ? status : EXIT.couldNotRun;
    if (PASSED_ON.some((passed) => passed === signal)) process.removeAllListeners(signal!).kill(process.pid, signal!);
    else if (signal || lastWords) process.stderr.write(adviceOf(signal ?? `status ${status}`));
  });
}
