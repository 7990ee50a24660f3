/** Stands in for a result that is still being worked out, as when a component renders itself. */
interface Assumption {
  /** The keys of the memos that were made with it. */
  dependents: string[];
}

type Dependencies = Set<Assumption> | undefined;

interface Ending<T> {
  /** Is told when the result came through a circle of its own and through no other. */
  finish?(value: T): T;
  isFinal?(value: T): boolean;
}

/** Results that know which assumptions they depend on. None outlives an assumption, so the order of questions changes no answer. */
export class Memos {
  private readonly known = new Map<string, { value: unknown; dependencies: Dependencies }>();
  private readonly open = new Map<string, Assumption>();
  /** Those of the result that is being made. */
  private dependencies: Dependencies;

  /** `isFinal` tells a result that no other value of an assumption could change, as one that is already the best. */
  get<T>(key: string, make: () => T, isFinal?: (value: T) => boolean): T {
    let memo = this.known.get(key);
    if (!memo) {
      const outer = this.dependencies;
      this.dependencies = undefined;
      try {
        memo = { value: make(), dependencies: this.dependencies as Dependencies };
      } finally {
        this.dependencies = outer;
      }
      if (memo.dependencies && isFinal?.(memo.value as T)) memo.dependencies = undefined;
      this.known.set(key, memo);
      for (const assumption of memo.dependencies ?? []) assumption.dependents.push(key);
    }
    for (const assumption of memo.dependencies ?? []) this.recordDependency(assumption);
    return memo.value as T;
  }

  /** For a result to which a circle adds nothing: work that asks for it meanwhile gets `bottom`. */
  leastFixpoint<T>(key: string, bottom: T, make: () => T, { finish = (value) => value, isFinal }: Ending<T> = {}): T {
    if (this.isAssumed(key)) return bottom;
    const solve = (): T => {
      const { value, isUsed } = this.assuming(key, make);
      return isUsed && !this.dependencies?.size ? finish(value) : value;
    };
    return this.get(key, solve, isFinal);
  }

  /** Does some work, during which `isAssumed` holds for the key. */
  assuming<T>(key: string, work: () => T): { value: T; isUsed: boolean } {
    const assumption: Assumption = { dependents: [] };
    this.open.set(key, assumption);
    try {
      return { value: work(), isUsed: !!this.dependencies?.has(assumption) };
    } finally {
      this.open.delete(key);
      for (const dependent of assumption.dependents) this.known.delete(dependent);
      this.dependencies?.delete(assumption);
    }
  }

  isAssumed(key: string): boolean {
    const assumption = this.open.get(key);
    if (assumption) this.recordDependency(assumption);
    return !!assumption;
  }

  /** For a question whose answer only saves work, so that what is being made holds whichever it is. */
  aside<T>(ask: () => T): T {
    const outer = this.dependencies;
    this.dependencies = undefined;
    try {
      return ask();
    } finally {
      this.dependencies = outer;
    }
  }

  private recordDependency(assumption: Assumption): void {
    (this.dependencies ??= new Set()).add(assumption);
  }
}
