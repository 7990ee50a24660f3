import { mayTurnOnPermissions } from "../../analysis/flow/state.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { pathTo } from "../../eval/paths.ts";
import { and, anyOf, constant, FALSE, type Formula, ifElse, labelled, LOOKING, not, or, TRUE } from "../../logic/formula.ts";
import { ancestorOf, type ast, attributeOf, lastName, memberName, type Node, parentOf, stringOf, unwrap } from "../../syntax/ast.ts";
import { inRange } from "../../syntax/ranges.ts";
import { type Instance, instanceOfTemplate } from "./instance.ts";

/* A control of a reactive form is disabled in its component's class. It goes by its name there, as it does for Angular. */

/** `note` for `"note"`, `this.note`, `form.controls.note` and `form.get("address.note")`. */
function nameOfControl(wrapped: Node): string | undefined {
  const node = unwrap(wrapped);
  const key = node.type === "CallExpression" && lastName(node.callee) === "get" ? node.arguments[0]! : node;
  return stringOf(key)?.split(".").at(-1) ?? memberName(key) ?? lastName(key);
}

/** The names of an element's control, and of the groups around it. */
function namesOf(element: ast.JSXElement | undefined): string[] {
  if (!element) return [];
  const own = ["formControlName", "formControl", "formGroupName", "formArrayName", "formGroup"].flatMap((name) => {
    const value = attributeOf(element, name)?.value;
    return (value && nameOfControl(value)) ?? [];
  });
  return [...own, ...namesOf(ancestorOf(element, (node) => node.type === "JSXElement"))];
}

/** For `note: [{ value: "", disabled: !mayEdit }]`. */
function whenDeclaredDisabled(name: string, { classes }: Instance): Formula {
  const isHolder = (node: Node): node is ast.ObjectProperty => node.type === "Property" || node.type === "PropertyDefinition";
  return anyOf(
    classes.flatMap(({ node, frame }) =>
      inRange(frame.module.properties, node).flatMap((part) => {
        const holder = lastName(part.key) === "disabled" ? ancestorOf(parentOf(part), isHolder) : undefined;
        return holder && lastName(holder.key) === name ? truthy(evaluate(part.value, frame.around(part)), frame) : [];
      }),
    ),
  );
}

function whenDisabled(names: string[], instance: Instance): Formula {
  const switchOf = (node: Node): string | undefined => {
    const callee = node.type === "CallExpression" ? unwrap(node.callee) : undefined;
    const method = callee && /^(dis|en)able$/.exec(memberName(callee) ?? "")?.[0];
    return method && names.includes(nameOfControl((callee as ast.MemberExpression).object) ?? "") ? method : undefined;
  };
  const calls = instance.classes.flatMap(({ node, frame }) =>
    inRange(frame.module.calls, node)
      .filter(switchOf)
      .map((call) => ({ call, frame })),
  );
  const steps = calls.length ? instance.startup.steps.filter(({ node }) => switchOf(node)) : [];
  const atFirst = steps.reduce(
    (before, step) => ifElse(step.when(), constant(switchOf(step.node) === "disable"), before),
    whenDeclaredDisabled(names[0]!, instance),
  );
  return calls
    .filter(({ call }) => !steps.some(({ node }) => node === call))
    .reduce((before, { call, frame }) => {
      const runs: Formula = { kind: "other", key: `${frame.id} runs ${call.start}`, at: frame.module.place(call) };
      return ifElse(and(runs, pathTo(call, frame.around(call))), constant(switchOf(call) === "disable"), before);
    }, atFirst);
}

/** What its form's code asks of an element that is bound to a control. */
export function guardOfFormControl(element: ast.JSXElement, frame: Frame): Formula {
  const bound = attributeOf(element, "formControlName") ?? attributeOf(element, "formControl");
  const instance = bound && instanceOfTemplate(element, frame);
  const disabled = instance ? whenDisabled(namesOf(element), instance) : FALSE;
  return mayTurnOnPermissions(disabled) ? or(labelled(not(disabled), frame.module.place(bound!)), LOOKING) : TRUE;
}
