import { sameData } from "../base/equality.ts";
import { append, once, remember } from "../base/memo.ts";
import { Store } from "../base/store.ts";
import type { Files } from "../files/files.ts";
import { dirname, extensionOf, foldersUp, isCode, isTemplate, join } from "../files/paths.ts";
import { walk } from "../files/walk.ts";
import type { Declaration, Language, Neighbours } from "./language.ts";
import type { SyntaxPlugin } from "./plugin.ts";
import { topic } from "../base/topics.ts";

/** The hosts of a template are looked for beneath the nearest folder with one of these. */
const MARKS_ROOT = ["package.json", "rbac-lens.json", ".git"];

type Owner = { modules: { languages: Languages } };

const LANGUAGE = topic("language", {
  ask: ({ modules }: Owner, file) => modules.languages.of(file, ""),
  fingerprint: (_, __, language: Language | undefined) => JSON.stringify([language?.extensions, language?.detached]),
});
const HOSTS = topic("hosts", { ask: ({ modules }: Owner, file) => modules.languages.neighboursOf(file).hosts() });
const DECLARATIONS = topic("declarations", {
  ask: ({ modules }: Owner, root) => modules.languages.declarationsUnder(root),
  fingerprint: (_, __, byWord: ByWord) => JSON.stringify([...byWord]),
});

type ByWord = Map<string, ReturnType<Neighbours["declarations"]>>;

/** Templates use what is declared in any package beneath the nearest folder with one of these. */
const MARKS_PROJECT = ["rbac-lens.json", ".git"];

/** Says which language a file is in. Like the resolver, what it has found lasts until the layout of the files changes. */
export class Languages {
  private readonly all: Language[];
  private readonly files: Files;
  private readonly store: Store;
  private readonly resolve: Neighbours["resolve"];
  /** The templates that each file named when it was looked at. */
  private readonly named = new Map<string, string[]>();
  private readonly hostsBeneath = new Map<string, Map<string, string[]>>();
  /** Likewise what each file declared, and by project, what is declared under each word. */
  private readonly declared = new Map<string, Declaration[]>();
  private readonly declarationsBeneath = new Map<string, ByWord>();

  constructor(files: Files, plugins: readonly SyntaxPlugin[], resolve: Neighbours["resolve"]) {
    this.all = plugins.flatMap(({ language }) => language ?? []);
    this.files = files;
    this.store = new Store(files.store);
    this.resolve = resolve;
  }

  /** Undefined for a plain script, a data file, or markup that no host names. */
  of(file: string, text = this.files.text(file)): Language | undefined {
    if (!isTemplate(file)) return isCode(file) ? this.all.find((language) => language.isEmbeddedIn?.(text, file)) : undefined;
    return this.byExtension(file) ?? this.store.observe(LANGUAGE(file), () => this.byHost(file));
  }

  /** Whether a file is a script, or a template of some language. */
  reads(file: string): boolean {
    return isCode(file) && (!isTemplate(file) || !!this.of(file, ""));
  }

  neighboursOf(file: string): Neighbours {
    const root = once(() => this.nearestWith(MARKS_PROJECT, file) ?? this.nearestWith(MARKS_ROOT, file) ?? dirname(file));
    return {
      hosts: () => this.store.observe(HOSTS(file), () => this.hostsOf(file), sameData),
      declarations: (word) => this.declarationsUnder(root()).get(word) ?? [],
      text: (other) => this.files.text(other),
      resolve: this.resolve,
    };
  }

  declarationsUnder(root: string): ByWord {
    return this.store.observe(DECLARATIONS(root), () => this.declarationsIn(root));
  }

  /** Whether a file that has changed now names other templates, or declares other things. */
  namesOthers(file: string): boolean {
    if (this.declared.has(file) && !sameData(this.declared.get(file), this.declaredIn(file))) return true;
    return this.named.has(file) && !sameData(this.named.get(file), this.templatesIn(file));
  }

  reset(): void {
    this.named.clear();
    this.hostsBeneath.clear();
    this.declared.clear();
    this.declarationsBeneath.clear();
  }

  private byExtension(file: string): Language | undefined {
    return this.all.find(({ extensions }) => extensions.includes(extensionOf(file)));
  }

  /** A host is nearly always beside its template, which spares completion a search of the package. */
  private byHost(template: string): Language | undefined {
    const folder = dirname(template);
    const beside = [...this.files.list(folder)].flatMap(([name, kind]) => (kind === "file" ? join(folder, name) : []));
    const host = beside.find((file) => this.templatesOf(file).includes(template)) ?? this.hostsOf(template)[0];
    return host === undefined ? undefined : this.hostedBy(host).find(({ detached }) => detached!.namedIn(this.files.text(host)).length);
  }

  private hostsOf(template: string): string[] {
    const root = this.nearestWith(MARKS_ROOT, template) ?? dirname(template);
    const search = (): Map<string, string[]> => {
      const hosts = new Map<string, string[]>();
      for (const file of walk(this.files, root, { enters: () => true, takes: (other) => this.hostedBy(other).length > 0 }))
        for (const named of this.templatesOf(file)) append(hosts, named, file);
      return hosts;
    };
    return remember(this.hostsBeneath, root, search).get(template) ?? [];
  }

  private nearestWith(marks: string[], file: string): string | undefined {
    return [...foldersUp(dirname(file))].find((folder) => marks.some((name) => this.files.list(folder).has(name)));
  }

  private declarationsIn(root: string): ByWord {
    return remember(this.declarationsBeneath, root, () => {
      const byWord: ByWord = new Map();
      for (const file of walk(this.files, root, { enters: () => true, takes: (other) => this.hostedBy(other).length > 0 }))
        for (const one of remember(this.declared, file, () => this.declaredIn(file)))
          for (const word of new Set(one.words)) append(byWord, word, { ...one, file });
      return byWord;
    });
  }

  private declaredIn(host: string): Declaration[] {
    return this.hostedBy(host).flatMap(({ detached }) => detached!.declaredIn?.(this.files.text(host)) ?? []);
  }

  private hostedBy(file: string): Language[] {
    return this.all.filter(({ detached }) => detached?.hosts.includes(extensionOf(file)));
  }

  private templatesOf(file: string): string[] {
    return this.hostedBy(file).length ? remember(this.named, file, () => this.templatesIn(file)) : [];
  }

  private templatesIn(host: string): string[] {
    const written = this.hostedBy(host).flatMap(({ detached }) => detached!.namedIn(this.files.text(host)));
    return [...new Set(written.map((path) => (!path.startsWith(".") && this.resolve(path, host)) || join(dirname(host), path)))];
  }
}
