import { LimitError, LIMITS } from "../../base/limits.ts";
import { and, FALSE, type Formula, not, TRUE } from "../../logic/formula.ts";
import type { ast } from "../../syntax/ast.ts";
import { returnedBy } from "../../eval/calls.ts";
import { enterComponent, renderOf } from "../../eval/components.ts";
import { truthy } from "../../eval/conditions.ts";
import { whenThrows } from "../../eval/control.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { childrenIn } from "../../eval/objects.ts";
import { awaited } from "../../eval/promises.ts";
import type { Plain, Value } from "../../eval/value.ts";
import type { Flow } from "../flow/flow.ts";
import { gateOfElement, guardOf } from "../guards/gates.ts";
import { inSight, presenceOf } from "./presence.ts";
import { propsOf, type Tag, tagOf, typeOf } from "./tags.ts";

/** Something that is rendered: an element that is not one of the app's own components, or else text or a value that we cannot read. */
export interface Rendered {
  when: Formula;
  tag?: Tag;
  value: Plain;
}

/** Says whether to go on into an element's children. */
type Visitor = (rendered: Rendered) => boolean;

/** Walks down from an element through the app's own components, to what is rendered in the end. */
export class TreeWalk {
  private readonly flow: Flow;
  private readonly visit: Visitor;
  private elements = 0;
  private isStopped = false;

  constructor(flow: Flow, visit: Visitor) {
    this.flow = flow;
    this.visit = visit;
  }

  stop(): void {
    this.isStopped = true;
  }

  children({ element, frame }: Pick<Tag, "element" | "frame">, when = TRUE): void {
    const children = propsOf(element, frame).get("children");
    if (children) this.value(children, when, frame);
  }

  value(value: Value, when: Formula, frame: Frame): void {
    if (when === FALSE || this.isStopped) return;
    frame.evaluator.step();
    if (value.kind === "choice") {
      this.value(value.then, and(when, value.when), frame);
      // In `shown && <X />`, the other branch is the falsy test.
      if (value.otherwise.kind !== "unknown" || truthy(value.otherwise, frame) !== value.when)
        this.value(value.otherwise, and(when, not(value.when)), frame);
    } else if (value.kind === "list") for (const item of value.items) this.value(item.value, and(when, item.when), frame);
    else if (value.kind === "element" && value.site?.node.type === "JSXElement") this.element(value.site.node, value.site.frame, when);
    else if (value.kind === "element" && value.site?.node.type === "JSXFragment")
      for (const child of childrenIn(value.site.node)) this.value(evaluate(child, value.site.frame), when, value.site.frame);
    else if (value.kind === "unknown") this.visit({ when: and(when, truthy(value, frame)), value });
    else if (value.kind !== "literal" || (value.value && value.value !== true)) this.visit({ when, value });
  }

  element(element: ast.JSXElement, frame: Frame, outer: Formula): void {
    if (this.isStopped) return;
    if (++this.elements > LIMITS.elementsBeneath) throw new LimitError("elementsBeneath", "elements beneath one tag");
    const when = and(outer, presenceOf(element, frame, this.flow));
    const gate = gateOfElement(element, frame, this.flow.project);
    if (gate && gate.check.name !== "*") {
      const fallback = propsOf(element, frame).get(gate.check.fallback ?? "fallback");
      if (fallback) this.value(fallback, and(when, not(gate.passes)), frame);
      return propsOf(element, frame).get("children")
        ? this.children({ element, frame }, and(when, guardOf(gate)))
        : void this.visit({ when: and(when, guardOf(gate)), value: { kind: "element", at: frame.module.place(element) } });
    }
    const byType = (type: Value, there: Formula): void => {
      if (type.kind !== "choice") return this.typed(type, element, frame, there);
      byType(type.then, and(there, type.when));
      byType(type.otherwise, and(there, not(type.when)));
    };
    byType(typeOf(element, frame), gate ? and(when, guardOf(gate)) : when);
  }

  private typed(type: Plain, element: ast.JSXElement, frame: Frame, when: Formula): void {
    const props = propsOf(element, frame);
    const called = enterComponent(type, props, element, frame);
    if (called) return this.value(awaited(returnedBy(called)), and(when, not(whenThrows(called))), called);
    const tag = tagOf(type, element, frame);
    const shown = and(when, tag.host || renderOf(type, props, frame) ? TRUE : inSight(tag, this.flow));
    if (this.visit({ when: shown, tag, value: type })) this.children(tag, shown);
  }
}
