import type { Place } from "../../../base/place.ts";
import type { FunctionValue } from "../../../eval/value.ts";
import { functionAround } from "../../../syntax/ast.ts";
import type { Module } from "../../../syntax/module.ts";
import type { Barrier } from "../barrier.ts";
import { data, type Run } from "../models.ts";

class KnownWrapper extends Error {
  readonly barrier: Barrier;

  constructor(barrier: Barrier) {
    super("This wrapper is past a limit.");
    this.barrier = barrier;
  }
}

/** Hundreds of handlers may share a wrapper that is past a limit by itself. Finding that out once is enough. */
export class Wrappers {
  private readonly tooLarge = new Map<string, Barrier>();
  private applied = "";
  private request: { file: string; isWithoutHandler: boolean; wrapper?: string | null; at?: Place } | undefined;

  /** Where the wrapper is, while it is read by itself. */
  get place(): Place | undefined {
    return this.request?.isWithoutHandler ? this.request.at : undefined;
  }

  /** Reads the request for a handler in a file. `read` says whether it met a limit. */
  around(module: Module, read: () => { barrier: Barrier; isCutShort: boolean }): Barrier {
    const { file } = module;
    // One wrapper may be given another, so all that the file applies tell them apart.
    const applied = module.calls.flatMap(({ callee }) => (callee.type === "Identifier" && !functionAround(callee) ? callee.name : []));
    this.applied = [...new Set(applied)].sort().join();
    try {
      const whole = (this.request = { file, isWithoutHandler: false } as NonNullable<Wrappers["request"]>);
      const { barrier, isCutShort } = read();
      if (!isCutShort || !whole.wrapper) return barrier;
      this.request = { file, isWithoutHandler: true };
      const alone = read();
      if (alone.isCutShort) this.tooLarge.set(whole.wrapper, alone.barrier);
      return alone.isCutShort ? alone.barrier : barrier;
    } catch (error) {
      if (error instanceof KnownWrapper) return error.barrier;
      throw error;
    } finally {
      this.request = undefined;
    }
  }

  /** A request is about to run a function. The wrapper is the first that is not called to set the handler up. */
  entering(run: Run, { node, frame, at }: FunctionValue, isOutermost: boolean): Run {
    const { request } = this;
    if (request && isOutermost && request.wrapper === undefined) {
      request.wrapper = at.file !== request.file && frame.fn ? `${at.file} ${node.start} ${this.applied}` : null;
      request.at = at;
      const known = request.wrapper && this.tooLarge.get(request.wrapper);
      if (known) throw new KnownWrapper(known);
    }
    return request?.isWithoutHandler && at.file === request.file ? { value: data("answer", at) } : run;
  }
}
