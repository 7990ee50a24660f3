import { remember } from "../base/memo.ts";
import { topic } from "../base/topics.ts";
import type { KnownChecks } from "../checks/known.ts";
import { type Roles, sourcesIn } from "../checks/sources.ts";
import { type Mark, WHOLE } from "../checks/marks.ts";
import { isCollection, type Outlets, Taint } from "../checks/taint.ts";
import { escapeRegExp } from "../files/words.ts";
import { type FunctionNode, isClass, isFunction, memberName, type Node, parentOf, unwrap } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Reading } from "../syntax/modules.ts";
import { loweredFrom } from "../syntax/language.ts";
import { nodeAt } from "../syntax/ranges.ts";
import { initOf, lookup, topBindings } from "../syntax/scope.ts";
import { trace } from "../syntax/trace.ts";
import { type Importer, sitesOf } from "./import-sites.ts";
import type { Project } from "./project.ts";

/* How permission values enter and leave one module. What passes between modules holds no trees, so it can be kept. */

/** A permission value on its way into a file. Inputs with one key are the same. */
export type Input = { key: string } & (
  | { kind: "sources" }
  | { kind: "argument"; start: number; end: number; index: number; mark: Mark }
  | { kind: "props"; start: number; end: number; mark: Mark }
  | { kind: "variable"; name: string; mark: Mark }
  | { kind: "framework"; mark: Mark }
  | { kind: "import"; importer: Importer; mark: Mark }
  | { kind: "handed on"; name: string }
  /** The only kind that is not plain data. */
  | { kind: "own"; apply(taint: Taint, reading: Reading): void }
);

/** One on its way out: into another file, or into an export. */
export type Output = { file: string; input: Input } | { exported: string; mark: Mark };

const unbound = ({ part, isIndirect, isOutcome }: Mark): Mark => ({ part, isIndirect, isOutcome });

export const keyOfMark = ({ part, isIndirect, isOutcome }: Mark): string => `${part} ${!!isIndirect} ${!!isOutcome}`;

const asArgument = ({ start, end }: FunctionNode, index: number, mark: Mark): Input => ({
  key: `argument ${start} ${end} ${index} ${keyOfMark(mark)}`,
  ...{ kind: "argument", start, end, index, mark },
});

const intoVariable = (name: string, mark: Mark): Input => ({ key: `variable ${name} ${keyOfMark(mark)}`, kind: "variable", name, mark });

/** The props of a class's tag set some of its members. */
function addProps({ start, end }: { start: number; end: number }, { part }: Mark, taint: Taint): void {
  const { program } = taint.module;
  const owner = [...topBindings(program)].find(({ declaration }) => declaration.start === start && declaration.end === end)?.declaration;
  for (const member of (owner && loweredFrom.get(program)?.inputsOf?.(owner, part[0] === "." ? part.slice(1) : undefined)) ?? []) {
    if (member.type === "MethodDefinition") taint.addParameter(member.value, 0, { part: WHOLE });
    if ("key" in member) taint.add(member.key as Node, { part: WHOLE });
  }
}

/** What nothing imports is there for a framework, such as a loader whose result a page gets. */
export const forFramework = (mark: Mark): Input => ({ key: `framework ${keyOfMark(mark)}`, kind: "framework", mark });

export function imported(importer: Importer, mark: Mark): Input {
  const { specifier, name, local, keys, isPastLimit } = importer;
  return { key: `import ${specifier} ${name} ${local} ${keys} ${!!isPastLimit} ${keyOfMark(mark)}`, kind: "import", importer, mark };
}

/** What a framework hands on under a name, such as a loader's data. */
export const handedOnAs = (name: string): Input => ({ key: `handed on ${name}`, kind: "handed on", name });

/** A file's own checks and reads of the viewer's role. */
export const OWN_SOURCES: Input = { key: "sources", kind: "sources" };

/** False where the text alone shows that the file makes nothing of an input: it names it only in its import and in tags. */
export function matters(input: Input, text: string): boolean {
  const local = input.kind === "import" ? input.importer.local : undefined;
  if (!local || !/^[A-Z]/.test(local)) return true;
  return (text.match(new RegExp(`(?<![\\w$</"'.-])${escapeRegExp(local)}(?![\\w$])`, "g"))?.length ?? 0) > 1;
}

interface Vocabulary {
  known: KnownChecks;
  roles: Roles;
  text: string;
}

const VOCABULARY = topic("vocabulary", { ask: vocabularyOf, fingerprint: (_, __, { text }: Vocabulary) => text });

/** What makes a source. It stays the same when a role's grants change. */
function vocabularyOf(project: Project): Vocabulary {
  const find = (): Vocabulary => {
    const { index, sets } = project;
    index.complete();
    const names = sets.flatMap((set) => [...set.roles.keys()]);
    const roles = { names: new Set(names), expressions: sets.flatMap((set) => set.config.roleExpressions) };
    return { known: index.known, roles, text: JSON.stringify([index.digest, names]) };
  };
  return project.store.observe(VOCABULARY(), find, (before, after) => before.known === after.known && before.text === after.text);
}

export function addSources(taint: Taint, project: Project, reading: Reading, isWanted: (source: Node) => boolean = () => true): void {
  const { known, roles } = vocabularyOf(project);
  for (const node of sourcesIn(taint.module, known, roles, reading).filter(isWanted)) {
    if (node.type === "CallExpression") taint.addCheck(node);
    else taint.add(node, { part: WHOLE });
  }
}

function addImported(importer: Importer, mark: Mark, taint: Taint, reading: Reading): void {
  for (const site of sitesOf(importer, reading)) {
    if ("lost" in site) continue;
    if ("node" in site) taint.add(site.node, { ...mark, part: WHOLE });
    else if (!site.keys.length) taint.addBinding(site.binding, mark);
    else
      for (const read of site.module.references(site.binding))
        if ((memberName(parentOf(read)) ?? site.keys[0]) === site.keys[0]) taint.add(read, { ...mark, part: `.${site.keys[0]}` });
  }
}

export function addInput(input: Input, taint: Taint, project: Project, reading: Reading): void {
  const { module } = taint;
  switch (input.kind) {
    case "sources":
      return addSources(taint, project, reading);
    case "argument": {
      const fn = nodeAt(input, module);
      return isFunction(fn) ? taint.addParameter(fn, input.index, input.mark) : undefined;
    }
    case "props":
      return addProps(input, input.mark, taint);
    case "variable":
      return taint.addBinding(lookup(input.name, module.program), input.mark);
    case "framework":
      return taint.handOver(input.mark);
    case "import":
      return addImported(input.importer, input.mark, taint, reading);
    case "handed on":
      return module.named(input.name).forEach((id) => taint.add(id, { part: WHOLE, isIndirect: true }));
    case "own":
      return input.apply(taint, reading);
  }
}

/** The functions that a call or tag may run, where they are the project's own. */
function functionsBehind(callee: Node, module: Module, reading: Reading | undefined): { file: string; fn: FunctionNode }[] {
  const { home } = trace(callee, module, reading);
  if (home?.node && isFunction(home.node)) return [{ file: home.file, fn: home.node }];
  if (home?.node && isClass(home.node))
    return home.node.body.body.flatMap((part) =>
      part.type === "MethodDefinition" && part.kind === "constructor" ? { file: home.file, fn: part.value } : [],
    );
  // A wrapper, such as a higher-order component, hands its arguments on to what it was made of.
  const named = unwrap(callee);
  const binding = named.type === "Identifier" || named.type === "JSXIdentifier" ? lookup(named.name, named) : undefined;
  const target = binding?.import && reading?.imported(binding.import, module.file);
  const owner = target && "module" in target ? target.module : module;
  const made = !target
    ? initOf(binding)
    : "node" in target
      ? target.node
      : "local" in target
        ? initOf(lookup(target.local, owner.program))
        : undefined;
  const call = made && unwrap(made);
  const inner = call?.type === "CallExpression" ? call.arguments[0] : undefined;
  return inner &&
    inner !== callee &&
    (isFunction(inner) || inner.type === "Identifier") &&
    !initOf(inner.type === "Identifier" ? lookup(inner.name, inner) : undefined)?.type.startsWith("Call")
    ? functionsBehind(inner, owner, reading)
    : [];
}

/** Without `outside`, nothing leaves the module, and no other is read. */
export function taintOf(module: Module, outside?: { reading: Reading; send(output: Output): void }): Taint {
  const callees = new Map<Node, ReturnType<typeof functionsBehind>>();
  const exported = (name: string, { part, isIndirect }: Mark): void => outside?.send({ exported: name, mark: { part, isIndirect } });
  const outlets: Outlets = {
    given(callee, index, mark) {
      const { file, node } = (loweredFrom.get(module.program)?.inputsOf && trace(callee, module, outside?.reading).home) || {};
      if (node && isClass(node)) {
        const { start, end } = node;
        const input: Input = { key: `props ${start} ${end} ${keyOfMark(mark)}`, kind: "props", start, end, mark: unbound(mark) };
        if (file === module.file) addProps(node, mark, taint);
        else outside?.send({ file: file!, input });
        return true;
      }
      const functions = remember(callees, callee, () => functionsBehind(callee, module, outside?.reading));
      for (const { file, fn } of functions) {
        if (file === module.file) taint.addParameter(fn, index, mark);
        else outside?.send({ file, input: asArgument(fn, index, unbound(mark)) });
      }
      return functions.length > 0;
    },
    held: (binding, mark) => module.exports.namesOf.get(binding.name)?.forEach((name) => exported(name, mark)),
    stored(binding, mark, needsCollection) {
      if (!outside) return taint.addBinding(binding, mark);
      const target = outside.reading.imported(binding.import!, module.file);
      const home = "local" in target ? lookup(target.local, target.module.program) : undefined;
      if (home && "module" in target && (!needsCollection || isCollection(home)))
        outside.send({ file: target.module.file, input: intoVariable(home.name, unbound(mark)) });
    },
    exportedDefault: (mark) => exported("default", mark),
  };
  const taint = new Taint(module, outlets);
  return taint;
}
