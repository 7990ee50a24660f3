/** Stands in for a result that is still being worked out, as when a component renders itself. */
export class Assumption {
  isUsed = false;
  /** The keys of the memos that were made with it. */
  readonly dependents: string[] = [];
}

type Grounds = Set<Assumption> | undefined;

/** Results that know which assumptions they rest on, so that taking one back costs only the work that used it. */
export class Memos {
  private readonly known = new Map<string, { value: unknown; grounds: Grounds }>();
  /** Those of the result that is being made. */
  private grounds: Grounds;

  get<T>(key: string, make: () => T): T {
    let memo = this.known.get(key);
    if (!memo) {
      const outer = this.grounds;
      this.grounds = undefined;
      try {
        memo = { value: make(), grounds: this.grounds as Grounds };
      } finally {
        this.grounds = outer;
      }
      this.known.set(key, memo);
      for (const assumption of memo.grounds ?? []) assumption.dependents.push(key);
    }
    if (memo.grounds) this.restOn(memo.grounds);
    return memo.value as T;
  }

  /** What the result that is being made rests on so far. */
  groundsSoFar(): Assumption[] {
    return [...(this.grounds ?? [])];
  }

  restOn(assumptions: Iterable<Assumption>): void {
    for (const assumption of assumptions) {
      assumption.isUsed = true;
      (this.grounds ??= new Set()).add(assumption);
    }
  }

  takeBack(assumption: Assumption): void {
    for (const key of assumption.dependents.splice(0)) this.known.delete(key);
    this.grounds?.delete(assumption);
  }
}
