import { remember } from "../../base/memo.ts";
import { type ast, lastName, type Node } from "../../syntax/ast.ts";
import { lookup } from "../../syntax/scope.ts";
import { returnedBy } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { valueOfObject } from "../../eval/objects.ts";
import { branchesOf, type ElementValue, list, type Value } from "../../eval/value.ts";
import { behind, run } from "../../analysis/routes/request/calls.ts";
import type { Run, Visit } from "../../analysis/routes/models.ts";
import { isEventHandler, usesGiven } from "../../analysis/routes/request/running-code.ts";

/** A piece of JSX, taken apart. */
export interface Markup {
  node: ast.JSXElement | ast.JSXFragment;
  frame: Frame;
  /** Empty for a fragment. */
  name: string;
  /** Undefined for HTML and fragments. */
  component: () => Value | undefined;
  /** Each evaluated only if it can hold a wrapper or what is wrapped. */
  children: Value[];
  /** The children as the component gets them. */
  content: Value;
  /** Its child, if it has just one. */
  only: () => Value | undefined;
  attributes: () => Value[];
}

/** The JSX of one visit, and what its components return. */
export class PageElements {
  private readonly visit: Visit;
  private readonly markups = new Map<Value, Markup | undefined>();
  private readonly runs = new Map<Markup, Run | undefined>();
  private readonly holders = new Map<Value, Map<Value, boolean>>();

  constructor(visit: Visit) {
    this.visit = visit;
  }

  markupOf(value: Value): Markup | undefined {
    return value.kind === "element" ? remember(this.markups, value, () => markupOf(value, this.visit)) : undefined;
  }

  /** The call of an element's component, when that is a function of the project. */
  rendered(markup: Markup): Run | undefined {
    return remember(this.runs, markup, () => {
      const { node, frame, children, content } = markup;
      const component = markup.component();
      if (
        node.type !== "JSXElement" ||
        !component ||
        !branchesOf(component).every((branch) => behind(branch, this.visit).kind === "function")
      )
        return undefined;
      const props = valueOfObject(node, frame);
      const get = (key: string): Value | undefined => (key === "children" && children.length ? content : props.get(key));
      return run(component, [{ ...props, get }], this.visit.site(node.openingElement, frame));
    });
  }

  /** The values directly inside a value through which `target` may come to be shown. */
  partsOf(value: Value, target: Value): Value[] {
    const markup = this.markupOf(value);
    if (markup) return this.holds(markup.content, target) ? [markup.content] : markup.attributes();
    if (value.kind === "choice") return branchesOf(value);
    if (value.kind === "list") return value.items.map((item) => item.value);
    if (value.kind === "function") return [returnedBy(value.frame.anyCall(value.node))];
    // Such as `getLayout(page)` and `cloneElement(children)`.
    return value.kind === "unknown" ? (value.inputs?.().filter((input) => input.kind !== "function") ?? []) : [];
  }

  holds(value: Value, target: Value): boolean {
    if (value === target) return true;
    const known = remember(this.holders, target, () => new Map<Value, boolean>());
    if (!known.has(value)) {
      this.visit.evaluator.step();
      known.set(value, false);
      known.set(value, this.shows(value, target) || this.partsOf(value, target).some((part) => this.holds(part, target)));
    }
    return known.get(value)!;
  }

  /** Whether the value is the target, or `<Target />`. Only a parameter can be, which spares reading each import. */
  shows(value: Value, target: Value): boolean {
    const markup = this.markupOf(value);
    return value === target || (!!markup && target.kind === "object" && hasLocalTag(markup) && markup.component() === target);
  }
}

function hasLocalTag({ node }: Markup): boolean {
  let tag: Node | undefined = node.type === "JSXElement" ? node.openingElement.name : undefined;
  while (tag?.type === "JSXMemberExpression") tag = tag.object;
  return tag?.type === "JSXIdentifier" && !!lookup(tag.name, tag)?.owner;
}

/** Whether a prop may be content, or a way to it. */
function mayBeContent(root: Value): boolean {
  const seen = new Set([root]);
  for (const value of seen) {
    if (value.kind === "element" || value.kind === "function" || value.kind === "object") return true;
    const parts =
      value.kind === "choice"
        ? branchesOf(value)
        : value.kind === "list"
          ? value.items.map((item) => item.value)
          : value.kind === "unknown"
            ? value.inputs?.()
            : [];
    for (const part of parts ?? []) seen.add(part);
  }
  return false;
}

/** Whether an expression can hold what a wrapper was given, or a component that may refuse. Evaluating every other one would read the whole app. */
const isWorthEvaluating = (node: Node, frame: Frame, visit: Visit): boolean =>
  usesGiven(node, frame, mayBeContent) || visit.mayHave("refuses", node, frame.module);

function markupOf({ site, at }: ElementValue, visit: Visit): Markup | undefined {
  if (!site || (site.node.type !== "JSXElement" && site.node.type !== "JSXFragment")) return undefined;
  const { frame } = site;
  const node = site.node;
  const tag = node.type === "JSXElement" ? node.openingElement : undefined;
  const name = (tag && lastName(tag.name)) ?? "";
  const isEmpty = (child: ast.JSXChild): boolean =>
    child.type === "JSXText" ? !child.value.trim() : "expression" in child && child.expression.type === "JSXEmptyExpression";
  const written = node.children.filter((child) => !isEmpty(child));
  const isWanted = (child: Node): boolean =>
    child.type !== "JSXExpressionContainer" || (written.length === 1 && !/^[a-z]/.test(name)) || isWorthEvaluating(child, frame, visit);
  const children = written.map((child): Value =>
    isWanted(child) ? evaluate(child, frame) : { kind: "element", at: frame.module.place(child) },
  );
  const attributes = (): Value[] =>
    (tag?.attributes ?? []).flatMap((part) => {
      if (part.type === "JSXAttribute")
        return part.value && !isEventHandler(part) && isWorthEvaluating(part.value, frame, visit) ? evaluate(part.value, frame) : [];
      const spread = evaluate(part.argument, frame);
      return (spread.kind === "object" && spread.get("children")) || [];
    });
  const component = (): Value | undefined =>
    tag && (tag.name.type !== "JSXIdentifier" || /^[^a-z]/.test(name)) ? evaluate(tag.name, frame) : undefined;
  const only = (): Value | undefined => (written.length === 1 ? evaluate(written[0]!, frame) : undefined);
  return { node, frame, name, component, children, only, content: children.length === 1 ? children[0]! : list(children, at), attributes };
}
