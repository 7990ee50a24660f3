import { anyOf, FALSE, type Formula, TRUE, unresolved } from "../../logic/formula.ts";
import { limitOf } from "../../base/limits.ts";
import { groupBy, remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { type ast, nameOfKey, type Node, parentOf, stringOf, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";
import { quote } from "../../base/wording.ts";
import type { NextApp } from "./apps.ts";
import { compileSource, selected } from "./matcher.ts";

export interface Matcher {
  source: string;
  at: Place;
  /** Undefined once it has proved too slow. */
  regex: RegExp | undefined;
  /** Its `has` or `missing`. */
  condition?: Place;
}

export interface MatcherFault {
  at: Place;
  message: string;
}

const MATCHER_KEYS = ["source", "has", "missing", "locale"];

const propertiesOf = (node: ast.ObjectExpression): Map<string, Node> =>
  new Map(
    node.properties.flatMap((part) => (part.type === "Property" ? [[nameOfKey(part.key, part.computed) ?? "", unwrap(part.value)]] : [])),
  );

/** Next.js reads `config` without evaluating it, so even a constant's name is too much. */
function firstComputed(wrapped: Node | null): Node | undefined {
  const node = wrapped && unwrap(wrapped);
  if (!node || node.type === "Literal" || stringOf(node) !== undefined || (node.type === "Identifier" && node.name === "undefined"))
    return undefined;
  if (node.type === "Property") return node.computed ? node.key : firstComputed(node.value);
  const parts = node.type === "ArrayExpression" ? node.elements : node.type === "ObjectExpression" ? node.properties : undefined;
  return parts ? parts.map(firstComputed).find(Boolean) : node;
}

/** The paths that Next.js shows to one middleware file. */
export class Selection {
  readonly matchers: Matcher[] = [];
  readonly faults: MatcherFault[] = [];
  /** The value of `config.matcher`. Without one, every path is selected. */
  at: Place | undefined;
  private readonly app: NextApp;
  private readonly module: Module;
  private readonly formulas = new Map<string, Formula>();
  private readonly tried = new Map<Matcher, Map<string, boolean>>();

  constructor(app: NextApp, module: Module) {
    this.app = app;
    this.module = module;
    this.readConfig();
  }

  /** When a request for the path reaches the middleware. */
  of(path: string): Formula {
    return remember(this.formulas, path, () => {
      const byMatcher = this.matchers.map((matcher) => this.by(matcher, path));
      const [fault] = this.faults;
      if (fault) return unresolved("Next.js cannot use this matcher", fault.at, "matcher");
      return this.at ? anyOf(byMatcher) : TRUE;
    });
  }

  /** Puts together the paths that the same matchers select, in the order of their first ones. */
  grouped(paths: string[]): string[][] {
    const taken = this.matchers.map((matcher) => new Set(this.among(matcher, paths)));
    const groups = groupBy(new Set(paths), (path) => taken.map((own) => own.has(path)).join());
    return [...groups.values()];
  }

  by(matcher: Matcher, path: string): Formula {
    if (!this.among(matcher, [path]).length) return FALSE;
    const reason = "the matcher selects this path only for some headers, cookies or queries";
    return matcher.condition ? unresolved(reason, matcher.condition, `matcher ${matcher.at.start}`) : TRUE;
  }

  private among(matcher: Matcher, paths: string[]): string[] {
    const known = remember(this.tried, matcher, () => new Map<string, boolean>());
    try {
      // Each call costs a timer's thread.
      const untried = matcher.regex ? paths.filter((path) => !known.has(path)) : [];
      const taken = new Set(untried.length ? selected(matcher.regex!, untried, this.app) : []);
      for (const path of untried) known.set(path, taken.has(path));
      return matcher.regex ? paths.filter((path) => known.get(path)) : [];
    } catch (error) {
      this.faults.push({ at: matcher.at, message: `The matcher ${quote(matcher.source)} is ${limitOf(error)}. Simplify it.` });
      matcher.regex = undefined;
      return [];
    }
  }

  private fault(node: Node, message: string): void {
    this.faults.push({ at: this.module.placeOfValue(node), message });
  }

  private readConfig(): void {
    const { module } = this;
    if (!module.exports.named.has("config")) return;
    const declarator = lookup("config", module.program)?.declaration;
    const statement = declarator?.type === "VariableDeclarator" ? (parentOf(declarator) as ast.VariableDeclaration) : undefined;
    if (
      declarator?.type !== "VariableDeclarator" ||
      !declarator.init ||
      statement?.kind !== "const" ||
      parentOf(statement).type !== "ExportNamedDeclaration"
    ) {
      return this.fault(
        module.named("config").at(-1) ?? module.program,
        "Next.js ignores this config. Write it here as `export const config = { … }`.",
      );
    }
    const computed = firstComputed(declarator.init);
    if (computed)
      return this.fault(computed, "Next.js ignores or rejects a config that is not written out in literals. Put the value here.");
    const config = unwrap(declarator.init);
    const properties = config.type === "ObjectExpression" ? propertiesOf(config) : new Map<string, Node>();
    const matcher = properties.get("matcher");
    const misspelt = properties.get("matchers");
    if (!matcher && misspelt) this.fault(misspelt, 'Next.js ignores "matchers". Did you mean "matcher"?');
    if (!matcher || matcher.type === "Identifier") return;
    this.at = module.place(matcher);
    if (matcher.type !== "ArrayExpression") return this.readSource(matcher);
    for (const item of matcher.elements.map((element) => unwrap(element ?? matcher))) {
      if (item.type === "ObjectExpression") this.readObject(item);
      else this.readSource(item);
    }
  }

  private readObject(node: ast.ObjectExpression): void {
    const properties = propertiesOf(node);
    const stray = [...properties.keys()].find((key) => !MATCHER_KEYS.includes(key));
    if (stray !== undefined)
      return this.fault(node, `Next.js rejects the key ${quote(stray)} in a matcher. It takes ${MATCHER_KEYS.join(", ")}.`);
    const conditions = [properties.get("has"), properties.get("missing")].filter((list) => list && list.type !== "Identifier") as Node[];
    const malformed = conditions.find((list) => list.type !== "ArrayExpression");
    if (malformed) return this.fault(malformed, "Next.js rejects this: `has` and `missing` are lists.");
    const locale = properties.get("locale");
    const condition = conditions.find((list) => (list as ast.ArrayExpression).elements.length);
    this.readSource(properties.get("source") ?? node, !(locale?.type === "Literal" && locale.value === false), condition);
  }

  private readSource(node: Node, takesLocale = true, condition?: Node): void {
    const source = stringOf(node);
    if (source === undefined)
      return this.fault(node, "Next.js rejects this matcher. Write a string, or a list of strings and `{ source }` objects.");
    const regex = compileSource(source, this.app, takesLocale);
    if (typeof regex === "string") return this.fault(node, `Next.js rejects the matcher ${quote(source)}. ${regex}.`);
    this.matchers.push({ source, regex, at: this.module.placeOfValue(node), condition: condition && this.module.place(condition) });
  }
}
