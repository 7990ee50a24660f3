// What code may do to a request. It goes by references, so it may say too much, but it evaluates nothing.
import type { Plugin } from "../../plugin.ts";
import { sameData } from "../../../base/equality.ts";
import { isNew } from "../../../base/memo.ts";
import { ancestorOf, type ast, isJsx, lastName, memberName, type Node, parentOf, stringOf } from "../../../syntax/ast.ts";
import type { Module } from "../../../syntax/module.ts";
import { Reading, type Target } from "../../../syntax/modules.ts";
import { type Binding, type Import, lookup, topBindings } from "../../../syntax/scope.ts";
import { demandsProvider, throwsRefusal } from "../request/errors.ts";
import { bindingOf, runningNodesOf } from "../request/running-code.ts";
import type { Project } from "../../../project/project.ts";
import { findsVisitor, soundsLikeRefusal, throwsByName } from "../request/words.ts";
import type { Effects, PossibleExit } from "../models.ts";
import { publicWords } from "../request/public-names.ts";

/** A top-level name of a file, or `default` for the expression that it exports. */
type Declaration = [file: string, name: string];

interface Summary extends Effects {
  uses: Declaration[];
  /** Those that it uses as components. */
  tags: Declaration[];
  hasMarkup: boolean;
}

const NONE: Summary = { throws: false, leaves: false, refuses: false, knowsVisitor: false, uses: [], tags: [], hasMarkup: false };

function declarationsOf(target: Target): Declaration[] {
  if ("outside" in target) return [];
  if ("namespace" in target)
    return [...[...topBindings(target.namespace.program)].map(({ name }) => name), "default"].map((name) => [target.namespace.file, name]);
  return [[target.module.file, "local" in target ? target.local : "default"]];
}

function summarize(root: Node, module: Module, reading: Reading, project: Project): Summary {
  const plugins: readonly Plugin[] = reading.plugins;
  const models = plugins.flatMap(({ requests }) => requests ?? []);
  const { known } = project.index;
  const seen = runningNodesOf(root, module);
  const summary: Summary = { ...NONE, uses: [], tags: [] };

  const addExit = ({ node, isNavigation }: PossibleExit): void => {
    if (!seen.has(node)) return;
    const call = isNavigation && ancestorOf(node, (above) => above.type === "CallExpression");
    summary.leaves = true;
    summary.refuses ||= !isNavigation || (!!call && soundsLikeRefusal(publicWords(call, module, reading)));
  };
  const addUses = (used: Declaration[], use: Node): void => {
    summary.uses.push(...used);
    if (use.type.startsWith("JSX")) summary.tags.push(...used);
  };
  const addImport = (wanted: Import, use: Node): void => {
    const target = reading.imported(wanted, module.file);
    if (!("outside" in target)) return addUses(declarationsOf(target), use);
    const { specifier, name } = target.outside;
    const modelling = models.filter(({ packages }) => packages?.some(([pattern]) => pattern.test(specifier)));
    modelling.flatMap(({ exitsOf }) => exitsOf?.(target.outside, use, module) ?? { node: use }).forEach(addExit);
    summary.leaves ||= throwsByName(name);
    summary.knowsVisitor ||= findsVisitor(name) || throwsByName(name) || modelling.length > 0;
  };
  const addName = (binding: Binding, use: Node): void => {
    const part = binding.import?.name === "*" ? memberName(parentOf(use)) : undefined;
    if (binding.import) addImport({ ...binding.import, name: part ?? binding.import.name }, part ? parentOf(use) : use);
    else if (!binding.owner) addUses([[module.file, binding.name]], use);
  };
  const addCall = ({ callee }: ast.CallExpression): void => {
    const checks = known.named(callee, "call", module, reading).filter(({ home }) => !home);
    if (checks.some(({ effect }) => effect === "throws")) addExit({ node: callee });
    const name = callee.type === "Identifier" && bindingOf(callee) ? "" : (lastName(callee) ?? "");
    summary.leaves ||= throwsByName(name);
    summary.knowsVisitor ||= checks.length > 0 || findsVisitor(name);
  };
  const addThrow = (node: Node): void => {
    summary.throws ||= !demandsProvider(node, module, reading);
    summary.leaves ||= throwsRefusal(node, module, reading);
    summary.refuses ||= soundsLikeRefusal(publicWords(node, module, reading));
  };

  for (const node of seen) {
    const binding = bindingOf(node);
    if (binding) addName(binding, node);
    else if (node.type === "Identifier") summary.knowsVisitor ||= node.name === "Response";
    else if (node.type === "CallExpression") addCall(node);
    else if (node.type === "ImportExpression") addImport({ specifier: stringOf(node.source) ?? "", name: "*" }, node);
    else if (node.type === "ThrowStatement") addThrow(node);
    else summary.hasMarkup ||= isJsx(node);
  }
  return { ...summary, uses: [...new Map(summary.uses.map((used) => [used.join("#"), used])).values()] };
}

function summaryOf([file, name]: Declaration, project: Project): Summary {
  const compute = (): Summary => {
    const reading = new Reading(project.modules);
    const module = reading.module(file);
    const exported = module?.exports.named.get(name);
    const root = module && (lookup(name, module.program)?.declaration ?? (exported && "node" in exported ? exported.node : undefined));
    return root ? summarize(root, module, reading, project) : NONE;
  };
  return project.store.query(`effects ${file}#${name}`, compute, sameData);
}

/** A component that shows nothing is there for its effect alone, so any way out of it counts. */
const showsEffect = (effect: keyof Effects, summary: Summary, project: Project): boolean =>
  summary[effect] ||
  (effect === "refuses" && summary.tags.some((tag) => !summaryOf(tag, project).hasMarkup && reachedFrom("leaves", tag, project)));

function reaches(effect: keyof Effects, start: Declaration, project: Project): boolean {
  const seen = new Set([start.join("#")]);
  const pending = [start];
  for (const declaration of pending) {
    const summary = summaryOf(declaration, project);
    if (showsEffect(effect, summary, project)) return true;
    for (const used of summary.uses) if (isNew(seen, used.join("#"))) pending.push(used);
  }
  return false;
}

const reachedFrom = (effect: keyof Effects, start: Declaration, project: Project): boolean =>
  project.store.query(`${effect} ${start.join("#")}`, () => reaches(effect, start, project), Object.is);

export function mayHave(effect: keyof Effects, node: Node, module: Module, project: Project): boolean {
  const key = `${module.file} ${node.start} ${node.end} ${node.type}`;
  const summarizeNode = (): Summary => {
    const reading = new Reading(project.modules);
    reading.text(module.file);
    return summarize(node, module, reading, project);
  };
  return project.store.query(`${effect} at ${key}`, () => {
    const summary = project.store.query(`effects at ${key}`, summarizeNode);
    return showsEffect(effect, summary, project) || summary.uses.some((used) => reachedFrom(effect, used, project));
  });
}
