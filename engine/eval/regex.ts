import { createContext, Script } from "node:vm";
import { LimitError, LIMITS } from "../base/limits.ts";
import { once } from "../base/memo.ts";

const runner = once(() => ({ script: new Script("work()"), context: createContext({ work: undefined }) }));

/** Runs a user's regular expression, which may backtrack for ever: only a script's timeout can stop it. */
export function withinRegexTime<T>(work: () => T): T {
  const { script, context } = runner();
  const started = process.cpuUsage();
  context.work = work;
  for (;;) {
    try {
      return script.runInContext(context, { timeout: LIMITS.regexTime }) as T;
    } catch (error) {
      if ((error as { code?: string }).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      // The timeout counts the clock's time, and a busy machine may have given us none of it.
      if (process.cpuUsage(started).user >= LIMITS.regexTime * 800)
        throw new LimitError("regexTime", "milliseconds for one regular expression");
    }
  }
}

/** Undefined when the pattern or its flags are malformed. */
export function compileRegex(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}
