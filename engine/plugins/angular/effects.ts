import { argumentsOf } from "../../eval/calls.ts";
import { equals, isNullish, truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { literal, stringIn, type Value } from "../../eval/value.ts";
import { and, anyOf, FALSE, type Formula, ifElse, not, or, TRUE } from "../../logic/formula.ts";
import { type ast, lastName, memberName, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import type { Instance } from "./instance.ts";
import { markOf, membersOf, nameOf } from "./members.ts";
import { standInFor } from "./nodes.ts";
import type { Step } from "./startup.ts";

/* What a directive has done to the page once it is set up. */

export interface Effect {
  holds: Formula;
  /** The code that was understood. */
  nodes: Node[];
}

/** Each step that has a say replaces what came before it. */
function lastWord(steps: Step[], first: Formula, said: (node: Step["node"], frame: () => Frame) => Formula | undefined): Effect {
  const nodes: Node[] = [];
  const holds = steps.reduce((before, { node, run, when }) => {
    const after = said(node, run.frame);
    if (after) nodes.push(node);
    return after ? ifElse(when(), after, before) : before;
  }, first);
  return { holds, nodes };
}

const isOfPackage = (value: Value, name: RegExp): boolean => value.kind === "unknown" && name.test(value.origin?.path[0] ?? "");

/** When its container holds a view of a template: the one that it stands on, or the one in an input. */
export function viewOf({ startup }: Instance, input?: string): Effect {
  const isIt = (template: Value, frame: Frame): Formula => equals(template, literal(standInFor(input), template.at), frame);
  let earlier = FALSE;
  const nodes: Node[] = [];
  let [condition, otherwise]: (Formula | undefined)[] = [];
  for (const { node, run, when } of startup.steps) {
    const name = lastName(node.type === "CallExpression" ? node.callee : node.left) ?? "";
    // A directive may hand its work to an `NgIf` of its own.
    if (node.type === "AssignmentExpression" && name === "ngIf")
      condition = ifElse(when(), truthy(evaluate(node.right, run.frame()), run.frame()), condition ?? FALSE);
    else if (node.type === "AssignmentExpression" && name === "ngIfElse")
      otherwise = and(when(), isIt(evaluate(node.right, run.frame()), run.frame()));
    else if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") continue;
    else if (name === "createEmbeddedView" && node.arguments[0])
      earlier = or(earlier, and(when(), isIt(argumentsOf(node, run.frame())[0]!, run.frame())));
    else if (/^(clear|remove|detach)$/.test(name) && isOfPackage(evaluate(node.callee.object, run.frame()), /^ViewContainerRef$/))
      earlier = and(earlier, not(when()));
    else continue;
    nodes.push(node);
  }
  return { holds: or(earlier, !condition ? FALSE : input === undefined ? condition : and(not(condition), otherwise ?? FALSE)), nodes };
}

export type HostState = "hidden" | "disabled";

const HIDING_CLASS = /^(hidden|hide|invisible|d-none|is-hidden)$/;

/** The state that a binding such as `style.display` decides, and when a value brings that about. */
function meaningOf(binding: string): { state: HostState; by(value: Value, frame: Frame): Formula } | undefined {
  const is = (text: string) => (value: Value, frame: Frame) => equals(value, literal(text, value.at), frame);
  const [kind, name = kind!] = binding.split(".");
  if (kind === "class")
    return HIDING_CLASS.test(name) ? { state: "hidden", by: truthy } : name === "disabled" ? { state: "disabled", by: truthy } : undefined;
  if (kind === "style" && /^pointer-?events$/i.test(name)) return { state: "disabled", by: is("none") };
  if (kind === "style")
    return /^(display|visibility)$/.test(name) ? { state: "hidden", by: is(name === "display" ? "none" : "hidden") } : undefined;
  return name === "hidden" || name === "disabled"
    ? { state: name, by: kind === "attr" ? (value, frame) => not(isNullish(value, frame)) : truthy }
    : undefined;
}

const isHostElement = (value: Value): boolean => value.kind === "unknown" && value.origin?.path.join() === "ElementRef,nativeElement";

/** The binding that a call or assignment sets on the host, with its value. */
function setBy(node: Step["node"], frame: () => Frame): [binding: string, value: Value] | undefined {
  const target = unwrap(node.type === "CallExpression" ? node.callee : node.left);
  if (target.type !== "MemberExpression") return undefined;
  const [name, object] = [memberName(target) ?? "", unwrap(target.object)];
  const group = object.type === "MemberExpression" && /^(style|classList)$/.test(memberName(object) ?? "") ? object : undefined;
  const isOnHost = (): boolean => isHostElement(evaluate(group?.object ?? object, frame()));
  if (node.type === "AssignmentExpression") {
    const binding = group ? `style.${name}` : name;
    return meaningOf(binding) && isOnHost() ? [binding, evaluate(node.right, frame())] : undefined;
  }
  if (!/^((set|add|remove|toggle)(Style|Property|Attribute|Class|Child|)|destroy)$/.test(name)) return undefined;
  const [on, off] = [true, undefined].map((value) => literal(value, frame().module.place(node))) as [Value, Value];
  const all = argumentsOf(node, frame());
  if (name === "removeChild" ? all.some(isHostElement) : name === "remove" && !group && isOnHost()) return ["removed", on];
  // A renderer is given the element first.
  const [key, given] = all[0] && isHostElement(all[0]) ? all.slice(1) : isOnHost() ? all : [];
  const kind =
    /Style/.test(name) || memberName(group ?? node) === "style"
      ? "style."
      : /Class/.test(name) || group
        ? "class."
        : name === "setAttribute"
          ? "attr."
          : "";
  return key && [kind + stringIn(key), name.startsWith("remove") ? off : (given ?? on)];
}

function hostBindingsOf({ classes }: Instance): [binding: string, name: string, node: ast.Node][] {
  return classes.flatMap(({ node }) =>
    membersOf(node).flatMap((part): [string, string, Node][] => {
      const [mark, name] = [markOf(part, /^HostBinding$/), nameOf(part)];
      const binding = mark ? ((mark.arguments[0] && stringOf(mark.arguments[0])) ?? name) : /^\[(.*)\]$/.exec(name)?.[1];
      return binding ? [[binding, name, part]] : [];
    }),
  );
}

/** When it hides or disables its own element. */
export function stateOfHost(instance: Instance, state: HostState): Effect {
  const { steps } = instance.startup;
  const { frame } = instance.classes[0]!;
  const set = new Map(steps.map(({ node, run }) => [node, () => setBy(node, run.frame)]));
  const stateOf = (binding: string): ReturnType<typeof meaningOf> =>
    binding === "removed" ? { state: "hidden", by: () => TRUE } : meaningOf(binding);
  const bindings = new Set([...set.values()].flatMap((read) => read()?.[0] ?? []).filter((binding) => stateOf(binding)?.state === state));
  // `disabled` and `attr.disabled` are one switch.
  const switchOf = (binding: string): string => binding.replace(/^attr\./, "");
  const effects = [...new Set([...bindings].map(switchOf))].map((wanted) =>
    lastWord(steps, FALSE, (node, there) => {
      const [binding, value] = setBy(node, there) ?? [];
      return binding && switchOf(binding) === wanted ? stateOf(binding)!.by(value!, there()) : undefined;
    }),
  );
  for (const [binding, name, node] of hostBindingsOf(instance))
    if (meaningOf(binding)?.state === state)
      effects.push({ holds: meaningOf(binding)!.by(instance.value.get(name)!, frame), nodes: [node] });
  return { holds: anyOf(effects.map(({ holds }) => holds)), nodes: effects.flatMap(({ nodes }) => nodes) };
}
