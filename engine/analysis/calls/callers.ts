import { append, isNew } from "../../base/memo.ts";
import { escapeRegExp, holdsWord } from "../../files/words.ts";
import { importSitesOf } from "../../project/import-sites.ts";
import type { Project } from "../../project/project.ts";
import {
  type ast,
  isFunction,
  lastName,
  memberName,
  nameOfFunction,
  nameOfKey,
  type Node,
  parentOf,
  readAt,
  unwrap,
} from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { inRange, nodeAt } from "../../syntax/ranges.ts";
import { type Binding, declaredBy, lookup, namesIn } from "../../syntax/scope.ts";
import { isShipped } from "../flow/imports.ts";
import { fixedPartsOf } from "../routes/patterns.ts";
import type { ListedEntry } from "../routes/permitted.ts";
import { actionNameOf, endpointsOf, nameOfEndpoint, type Served } from "./endpoints.ts";

/**
 * Goes backwards by names alone, from the code that names an endpoint to the elements whose props may call it. It only chooses
 * what is worth evaluating, and may say too much.
 */
export class Callers {
  /** The starts of those elements, by file. */
  readonly elements = new Map<string, number[]>();
  private readonly project: Project;
  private readonly reading: Reading;
  private readonly seen = new Set<unknown>();
  private readonly pending: (() => void)[] = [];

  constructor(project: Project, reading: Reading) {
    this.project = project;
    this.reading = reading;
  }

  /** Each step parses about one file. */
  *find(served: Served): Generator<void> {
    const target = served.table.goesByFiles ? undefined : endpointsOf(this.project).entriesOf(served)[0];
    if (target) this.addEntry(target);
    else this.addUrl(served.route.path);
    for (let step = this.pending.pop(); step; step = this.pending.pop()) yield step();
  }

  private addEntry(target: ListedEntry): void {
    const { route, entry } = target;
    const action = actionNameOf(route);
    for (const { file, start } of target.table.postingTo?.(route) ?? []) append(this.elements, file, start);
    const home = action === undefined ? undefined : this.reading.module(route.file);
    if (home) {
      const id = entry.name && nodeAt(entry.name, home);
      const binding = id?.type === "Identifier" ? lookup(id.name, id) : undefined;
      if (binding) this.throughBinding(binding, home);
      else if (home.exports.named.has(action!)) this.throughExport(home, action!);
      else this.climb(nodeAt(entry.at, home), home);
    } else if (entry.writes !== undefined && !entry.method) this.addProcedure(nameOfEndpoint(target).split("."));
    else this.addUrl(route.path);
  }

  /** What an endpoint calls in its turn is not called by a control. */
  private isServers(file: string): boolean {
    return !/x$/.test(file) && endpointsOf(this.project).files.has(file);
  }

  /** Looks at each match in the files that hold a word. */
  private addMatches(word: string, pattern: RegExp, lengthAtEnd: number): void {
    const { project } = this;
    for (const file of project.mentions.matching(word, pattern).filter((each) => !this.isServers(each))) {
      const ends = [...project.files.text(file).matchAll(pattern)].map((match) => match.index + match[0].length);
      if (!isShipped(file, project)) continue;
      this.pending.push(() => {
        const module = this.reading.module(file);
        for (const end of module ? ends : []) this.climb(nodeAt({ start: end - lengthAtEnd, end }, module!), module!);
      });
    }
  }

  private addProcedure(keys: string[]): void {
    const written = keys
      .slice(-2)
      .map(escapeRegExp)
      .join(String.raw`\s*\??\.\s*`);
    this.addMatches(keys.at(-1)!, new RegExp(String.raw`\b${written}\b`, "g"), keys.at(-1)!.length);
  }

  /** A URL may be put together from pieces, but its last fixed segment stands somewhere whole. */
  private addUrl(path: string): void {
    const segment = fixedPartsOf(path).join("/").split("/").findLast(Boolean) ?? "";
    const word = /[\w$]+/.exec(segment)?.[0];
    if (word)
      this.addMatches(
        word,
        new RegExp(String.raw`(?:/|\(\s*["'\x60])${escapeRegExp(segment)}(?=[/?$"'\x60])(?<!(?:from|import\()\s*["'][^"'\n]*)`, "g"),
        1,
      );
  }

  private throughBinding(binding: Binding | undefined, module: Module, key?: string): void {
    if (!binding || (key === undefined && !isNew(this.seen, binding))) return;
    const reads = module.references(binding).filter((read) => !key || (memberName(parentOf(read)) ?? key) === key);
    for (const read of reads) this.climb(read, module);
    for (const name of binding.owner ? [] : (module.exports.namesOf.get(binding.name) ?? [])) this.throughExport(module, name, key);
  }

  private throughExport(module: Module, name: string, key?: string): void {
    const { project, reading } = this;
    if (!isNew(this.seen, `${module.file} ${name} ${key}`)) return;
    const wanted = ({ file }: { file: string }): boolean =>
      !this.isServers(file) && isShipped(file, project) && (!key || holdsWord(project.files.text(file), key));
    const sites = importSitesOf(module.file, name, project, reading, wanted);
    const next = (): void => {
      const { done, value: site } = sites.next();
      if (done) return;
      this.pending.push(next);
      if ("binding" in site) this.throughBinding(site.binding, site.module, site.keys[0] ?? key);
      else if ("node" in site) this.climb(site.node, site.module);
    };
    this.pending.push(next);
  }

  private throughPattern(pattern: Node, module: Module, key?: string): void {
    for (const id of namesIn(pattern)) this.throughBinding(declaredBy(id), module, key);
  }

  private throughName(wrapped: Node, module: Module): void {
    const node = unwrap(wrapped);
    if (node.type === "MemberExpression" || node.type === "JSXMemberExpression") return this.throughName(node.object, module);
    if (node.type === "Identifier" || node.type === "JSXIdentifier") this.throughBinding(lookup(node.name, node), module);
  }

  /** A list's items go to the callback of its method, and what is pushed goes into it. */
  private throughMethod(call: ast.CallExpression, from: Node, module: Module): void {
    const [callback] = call.arguments;
    if (from === call.callee && callback && isFunction(callback) && callback.params[0]) this.throughPattern(callback.params[0], module);
    else if (from !== call.callee && /^(push|unshift)$/.test(memberName(call.callee) ?? "")) this.throughName(call.callee, module);
  }

  /** Goes up from a node to whatever holds it or runs it. */
  private climb(start: Node, module: Module): void {
    let [isHeld, key]: [boolean, string | undefined] = [false, undefined];
    for (let node = start; node.parent && isNew(this.seen, node); node = node.parent) {
      const parent = parentOf(node);
      // A component is followed from its own elements.
      if (isFunction(node) && /^([A-Z]|default$)/.test(nameOfFunction(node) ?? "") && inRange(module.elements, node).length) return;
      if (node.type === "FunctionDeclaration" || node.type === "ClassDeclaration")
        if (node.id) return this.throughBinding(declaredBy(node.id), module);
      isHeld ||= isFunction(node) || (node.type === "CallExpression" && /^use[A-Z]/.test(lastName(node.callee) ?? ""));
      switch (parent.type) {
        case "JSXAttribute":
        case "JSXSpreadAttribute": {
          const opening = parentOf(parent) as ast.JSXOpeningElement;
          if (parent.type === "JSXAttribute" && lastName(parent.name) === "value") this.throughName(opening.name, module);
          return void (isNew(this.seen, opening) && append(this.elements, module.file, opening.start));
        }
        case "JSXElement":
        case "JSXFragment":
        case "JSXOpeningElement":
        case "ImportDeclaration":
          return;
        case "CallExpression":
          // What a query gives is data, which goes far and calls nothing.
          if (isIdiom("fetches", lastName(parent.callee)) && !/Mutation$/.test(lastName(parent.callee)!)) return;
          this.throughMethod(parent, node, module);
          break;
        case "Property":
        case "MethodDefinition":
        case "PropertyDefinition":
          key = nameOfKey(parent.key, parent.computed);
          // It may be called through `this`, or by a template.
          for (const id of isFunction(node) && key ? module.named(key) : [])
            if (readAt(id) && id !== parent.key) this.climb(readAt(id)!, module);
          // Each key of an object is followed on its own.
          this.seen.delete(parentOf(parent));
          break;
        case "AssignmentExpression":
          this.throughName(parent.left, module);
          break;
        case "VariableDeclarator":
          if (isHeld || node.type !== "AwaitExpression")
            this.throughPattern(parent.id, module, unwrap(node).type === "ObjectExpression" ? key : undefined);
          if (isHeld) return;
          break;
        case "ExportDefaultDeclaration":
          return this.throughExport(module, "default");
      }
    }
  }
}
