/** Stands in for a result that is still being worked out, as when a component renders itself. */
interface Assumption {
  value: unknown;
  /** The keys of the memos that were made with it. */
  dependents: string[];
}

type Dependencies = Set<Assumption> | undefined;

/** Results that know which assumptions they depend on. None outlives an assumption, so the order of questions changes no answer. */
export class Memos {
  private readonly known = new Map<string, { value: unknown; dependencies: Dependencies }>();
  private readonly open = new Map<string, Assumption>();
  /** Those of the result that is being made. */
  private dependencies: Dependencies;

  get<T>(key: string, make: () => T): T {
    let memo = this.known.get(key);
    if (!memo) {
      const outer = this.dependencies;
      this.dependencies = undefined;
      try {
        memo = { value: make(), dependencies: this.dependencies as Dependencies };
      } finally {
        this.dependencies = outer;
      }
      this.known.set(key, memo);
      for (const assumption of memo.dependencies ?? []) assumption.dependents.push(key);
    }
    for (const assumption of memo.dependencies ?? []) this.recordDependency(assumption);
    return memo.value as T;
  }

  /**
   * For a result to which a circle adds nothing: work that asks for it meanwhile gets `bottom`.
   * `finish` is told when the result came through a circle of its own and through no other.
   */
  leastFixpoint<T>(key: string, bottom: T, make: () => T, finish: (value: T) => T = (value) => value): T {
    const open = this.open.get(key);
    if (open) {
      this.recordDependency(open);
      return open.value as T;
    }
    return this.get(key, () => {
      const assumption: Assumption = { value: bottom, dependents: [] };
      this.open.set(key, assumption);
      try {
        const value = make();
        return this.dependencies?.has(assumption) && this.dependencies.size === 1 ? finish(value) : value;
      } finally {
        this.open.delete(key);
        for (const dependent of assumption.dependents) this.known.delete(dependent);
        this.dependencies?.delete(assumption);
      }
    });
  }

  private recordDependency(assumption: Assumption): void {
    (this.dependencies ??= new Set()).add(assumption);
  }
}
