import { type Formula, labelled, unresolved } from "../../logic/formula.ts";
import { type ast, nameOfKey, unwrap } from "../../syntax/ast.ts";
import { lookup } from "../../syntax/scope.ts";
import { valueOfBinding } from "../../eval/bindings.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { gatesOfDirectives, guardOf } from "../../analysis/guards/gates.ts";
import { tellsPermission } from "../../analysis/markup/directives.ts";
import { components } from "./nodes.ts";

const HARMLESS = /^use:(enhance|\w*(tooltip|tippy|popup|focus|outside)\w*)$/i;

/** The function of an action or an attachment, and what it is given. */
function partsOf(attribute: ast.JSXAttribute, name: string, frame: Frame): { code: Value | undefined; given: Value[] } {
  const written = attribute.value && unwrap(attribute.value);
  if (name !== "@attach") {
    const binding = lookup(name.slice("use:".length), attribute);
    return { code: binding && valueOfBinding(binding, frame), given: written ? [evaluate(written, frame)] : [] };
  }
  const call = written?.type === "CallExpression" ? written : undefined;
  return { code: evaluate(call?.callee ?? written!, frame), given: call?.arguments.map((argument) => evaluate(argument, frame)) ?? [] };
}

/** An action that the config does not list may hide or disable its element, if it has anything to do with permissions. */
function doubtOf(attribute: ast.JSXAttribute, frame: Frame, flow: Flow): Formula | [] {
  const name = nameOfKey(attribute.name, false)!;
  if (!/^(use:|@attach)/.test(name) || HARMLESS.test(name) || flow.project.index.known.ofDirective(attribute).length) return [];
  const { code, given } = partsOf(attribute, name, frame);
  const hasChecks =
    !!code && branchesOf(code).some((fn) => fn.kind === "function" && flow.relevance.reachesWithin(fn.node, fn.frame.module));
  const at = frame.module.place(attribute);
  return hasChecks || given.some((value) => tellsPermission(value, frame, flow))
    ? labelled(unresolved(`we cannot see what ${name} does`, at), at)
    : [];
}

export function guardsOfActions(element: ast.JSXElement, frame: Frame, flow: Flow): Formula[] | undefined {
  if (!components.has(frame.module.program)) return undefined;
  const others = element.openingElement.attributes.flatMap((part) => (part.type === "JSXAttribute" ? doubtOf(part, frame, flow) : []));
  return [...gatesOfDirectives(element, frame, flow.project, () => undefined).map(guardOf), ...others];
}
