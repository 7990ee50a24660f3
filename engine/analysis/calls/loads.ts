import { limitOf } from "../../base/limits.ts";
import { cached } from "../../base/lookups.ts";
import { once } from "../../base/memo.ts";
import { fromPlugins } from "../../eval/plugin.ts";
import { permissionPart } from "../../logic/decisions.ts";
import type { Project } from "../../project/project.ts";
import { type ast, functionAround, type FunctionNode, lastName, type Node } from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import { loweredFrom } from "../../syntax/language.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { inRange, nodeAt } from "../../syntax/ranges.ts";
import { answerFor } from "../guards/answer.ts";
import { keyOfUsers, type User } from "../guards/viewer.ts";
import { keptTablesOf } from "../kept-tables.ts";
import type { Plugin } from "../plugin.ts";
import { endpointsOf, writes } from "./endpoints.ts";
import { requestsFor } from "./links.ts";
import type { Request } from "./requests.ts";
import { isAbandoned, type Position, usesOfDeclaration } from "./uses.ts";

/** Components are followed this far up. */
const MAX_DEPTH = 8;

const functionsAround = (node: Node): FunctionNode[] => {
  const fn = functionAround(node);
  return fn ? [fn, ...functionsAround(fn)] : [];
};

/** The users for whom a request fails that the hooks of one function make, or the class that it is the template of. The key is its place. */
const failingLoadsIn = cached("failing loads", (project: Project, key): string[] => {
  const [file, start, end, type] = JSON.parse(key) as [string, number, number, string];
  const endpoints = endpointsOf(project, keptTablesOf);
  const requests = requestsFor(project, "local");
  const { evaluator } = requests.flow;
  const module = evaluator.reading.module(file)!;
  const node = nodeAt({ start, end }, module);
  const fn = [node, ...functionsAround(node)].find((one) => one.type === type) as FunctionNode;
  const failingIn = ({ target, when }: Request): string[] => {
    const [permits, made] = [endpoints.permitsOf(target), once(() => ({ project, shown: permissionPart(when()) }))];
    const users = project.sets.flatMap((set) => [...set.roles.values()].map((role) => ({ set, role })));
    return users
      .filter(({ set, role }) => answerFor(permits, set, [role]).access === "no" && answerFor(made(), set, [role]).access !== "no")
      .map((user) => keyOfUsers([user]));
  };
  try {
    const frame = evaluator.top(module).of(fn);
    const startup = fromPlugins(frame, (plugin: Plugin) => plugin.startupOf?.(frame)) ?? [];
    const made = [...requests.inFrame(frame, isHook), ...startup.flatMap((run) => requests.inFrame(run))];
    return made.filter(({ target }) => !writes(target)).flatMap(failingIn);
  } catch (error) {
    limitOf(error);
    return [];
  }
});

const isHook = ({ callee }: ast.CallExpression): boolean =>
  /^use[A-Z]/.test(lastName(callee) ?? "") || isIdiom("runsUnasked", lastName(callee));

function failsToLoad(user: User, { file, start }: Position, module: Module, project: Project): boolean {
  const mayLoad = (fn: FunctionNode): boolean =>
    (loweredFrom.has(module.program) && !functionAround(fn)) ||
    inRange(module.calls, fn).some((call) => isHook(call) && functionAround(call) === fn);
  return functionsAround(nodeAt({ start, end: start + 1 }, module))
    .filter(mayLoad)
    .some((fn) => failingLoadsIn(project, JSON.stringify([file, fn.start, fn.end, fn.type])).includes(keyOfUsers([user])));
}

/**
 * Whether every way up from a place ends at a component that nothing renders, or passes one that makes a load which fails. That one
 * shows an error, a spinner or an empty list in place of its content, and we cannot tell which of its conditions say so.
 */
export function isOutOfReach(at: Position, user: User, project: Project): boolean {
  const reading = new Reading(project.modules);
  const isCutOff = (position: Position, depth: number): boolean => {
    const module = reading.module(position.file)!;
    if (failsToLoad(user, position, module, project)) return true;
    const uses = depth < MAX_DEPTH ? usesOfDeclaration(position.start, module, project, reading) : undefined;
    return !!uses && (uses.length ? uses.every((use) => isCutOff(use, depth + 1)) : isAbandoned(position.start, module, project));
  };
  return isCutOff(at, 0);
}
