import type { FunctionValue } from "../../../eval/value.ts";
import { ALWAYS, Decisions, NEVER } from "../../../logic/decisions.ts";
import { functionAround } from "../../../syntax/ast.ts";
import type { Module } from "../../../syntax/module.ts";
import { type Barrier, unreadBarrier } from "../barrier.ts";
import { data, type Run } from "../models.ts";
import { SIGNED_IN } from "../stops.ts";

/** Behind a wrapper that takes more steps than this, and leaves every visitor in doubt, handlers are not read. */
const MAX_REREAD_STEPS = 2_000;

class KnownWrapper extends Error {
  readonly barrier: Barrier;

  constructor(barrier: Barrier) {
    super("This wrapper leaves every visitor in doubt.");
    this.barrier = barrier;
  }
}

/** The barrier's first doubt alone, if no visitor gets a `yes` or a `no` from it by being signed in or out. */
function onlyDoubtOf({ guard }: Barrier): Barrier | undefined {
  const decisions = new Decisions();
  const [signedOut, signedIn] = [false, true].map((is) => decisions.of(guard, ({ key }) => (key === SIGNED_IN.key ? is : undefined)));
  const doubt = decisions.support(signedIn!).find((atom) => atom.kind === "unresolved");
  return doubt && signedOut !== NEVER && signedOut !== ALWAYS ? unreadBarrier(doubt.doubt, doubt.at) : undefined;
}

interface Trial {
  file: string;
  /** The functions that the file applies at its top, since one wrapper may be given another. */
  applied: string;
  hasEntered?: boolean;
  /** Set while a wrapper is read for the first time, which is without its handler. */
  wrapper?: string;
}

/** Hundreds of handlers may share one large wrapper that takes API keys too. Finding out once that this is `depends` is enough. */
export class Wrappers {
  private readonly doubts = new Map<string, Barrier | undefined>();
  private trial: Trial | undefined;

  around(module: Module, read: () => Barrier, stepsSoFar: () => number): Barrier {
    const names = module.calls.flatMap(({ callee }) => (callee.type === "Identifier" && !functionAround(callee) ? callee.name : []));
    const trial: Trial = (this.trial = { file: module.file, applied: [...new Set(names)].sort().join() });
    try {
      const before = stepsSoFar();
      const barrier = read();
      if (!trial.wrapper) return barrier;
      this.trial = undefined;
      const doubt = stepsSoFar() - before > MAX_REREAD_STEPS ? onlyDoubtOf(barrier) : undefined;
      this.doubts.set(trial.wrapper, doubt);
      return doubt ?? read();
    } catch (error) {
      if (error instanceof KnownWrapper) return error.barrier;
      throw error;
    } finally {
      this.trial = undefined;
    }
  }

  /** A request is about to run a function. The outermost is a wrapper if it was made in another file. */
  entering(run: Run, { node, frame, at }: FunctionValue, isOutermost: boolean): Run {
    const { trial } = this;
    if (trial && isOutermost && !trial.hasEntered) {
      trial.hasEntered = true;
      const key = `${at.file} ${node.start} ${trial.applied}`;
      if (this.doubts.get(key)) throw new KnownWrapper(this.doubts.get(key)!);
      if (at.file !== trial.file && frame.fn && !this.doubts.has(key)) trial.wrapper = key;
    }
    return trial?.wrapper && at.file === trial.file ? { value: data("answer", at) } : run;
  }
}
