import { limitOf } from "../../base/limits.ts";
import { cached } from "../../base/lookups.ts";
import { once } from "../../base/memo.ts";
import { permissionPart } from "../../logic/decisions.ts";
import type { Project } from "../../project/project.ts";
import { type ast, functionAround, type FunctionNode, lastName, type Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { inRange, nodeAt } from "../../syntax/ranges.ts";
import { answerFor } from "../guards/answer.ts";
import { keyOfUsers, type User } from "../guards/viewer.ts";
import { keptTablesOf } from "../kept-tables.ts";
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

/** The users for whom a request fails that the hooks of one function make. The key is the place of its first hook. */
const failingLoadsIn = cached("failing loads", (project: Project, key): string[] => {
  const [file, start, end] = JSON.parse(key) as [string, number, number];
  const endpoints = endpointsOf(project, keptTablesOf);
  const requests = requestsFor(project, "local");
  const { evaluator } = requests.flow;
  const module = evaluator.reading.module(file)!;
  const fn = functionAround(nodeAt({ start, end }, module))!;
  const failingIn = ({ target, when }: Request): string[] => {
    const [permits, made] = [endpoints.permitsOf(target), once(() => ({ project, shown: permissionPart(when()) }))];
    const users = project.sets.flatMap((set) => [...set.roles.values()].map((role) => ({ set, role })));
    return users
      .filter(({ set, role }) => answerFor(permits, set, [role]).access === "no" && answerFor(made(), set, [role]).access !== "no")
      .map((user) => keyOfUsers([user]));
  };
  try {
    return requests
      .inFrame(evaluator.top(module).of(fn), isHook)
      .filter(({ target }) => !writes(target))
      .flatMap(failingIn);
  } catch (error) {
    limitOf(error);
    return [];
  }
});

const isHook = ({ callee }: ast.CallExpression): boolean => /^use[A-Z]/.test(lastName(callee) ?? "");

function failsToLoad(user: User, { file, start }: Position, module: Module, project: Project): boolean {
  return functionsAround(nodeAt({ start, end: start + 1 }, module))
    .flatMap((fn) => inRange(module.calls, fn).find((call) => isHook(call) && functionAround(call) === fn) ?? [])
    .some((hook) => failingLoadsIn(project, JSON.stringify([file, hook.start, hook.end])).includes(keyOfUsers([user])));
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
