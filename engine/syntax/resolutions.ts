import { once, remember } from "../base/memo.ts";
import type { Recorder, Store } from "../base/store.ts";
import { topic } from "../base/topics.ts";
import type { Resolver } from "../files/resolve/resolver.ts";

const RESOLUTIONS = topic("resolutions");

interface Answers {
  /** By importer, then by specifier. */
  targets: Map<string, Map<string, string | null>>;
  isOwn: Map<string, Map<string, boolean>>;
  read: Set<string>;
}

/** A resolver's answers. They are kept together, since it reads each config once for all of them. */
export class Resolutions {
  private readonly resolver: Resolver;
  private readonly kept: () => [Answers, Recorder];
  private read: Set<string> | undefined;

  constructor(resolver: Resolver, store: Store) {
    this.resolver = resolver;
    this.kept = once(() => {
      const kept = store.growing<Answers>(RESOLUTIONS(), () => ({ targets: new Map(), isOwn: new Map(), read: new Set() }));
      this.read = kept[0].read;
      return kept;
    });
  }

  resolve(specifier: string, from: string): string | undefined {
    return this.answer(this.kept()[0].targets, specifier, from, () => this.resolver.resolve(specifier, from) ?? null) ?? undefined;
  }

  isOwn(specifier: string, from: string): boolean {
    return this.answer(this.kept()[0].isOwn, specifier, from, () => this.resolver.isOwn(specifier, from));
  }

  /** Whether a file is a tsconfig or a build tool's config that was read. When one changes, any import may lead elsewhere. */
  hasRead(file: string): boolean {
    return !!this.read?.has(file);
  }

  private answer<T>(known: Map<string, Map<string, T>>, specifier: string, from: string, find: () => T): T {
    const ofImporter = remember(known, from, () => new Map<string, T>());
    return remember(ofImporter, specifier, () => {
      const [{ read }, record] = this.kept();
      const before = this.resolver.read.size;
      const found = record(find);
      if (this.resolver.read.size > before) for (const file of this.resolver.read) read.add(file);
      return found;
    });
  }
}
