import { allOf, and, FALSE, type Formula, hasPermissions, labelled, LOOKING, not, or, TRUE, unresolved } from "../../logic/formula.ts";
import { gateOfElement, gatesOfDirectives, guardOf, isSameProp } from "../guards/gates.ts";
import { type ast, attributeOf, isClass, isFunction, lastName, nameOfKey, type Node, parentOf } from "../../syntax/ast.ts";
import { trace } from "../../syntax/trace.ts";
import { classMember } from "../../eval/classes.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { member, valueOfObject } from "../../eval/objects.ts";
import { foldChoices, type Plain, type Value } from "../../eval/value.ts";
import { guardsOfOtherDirectives } from "../../plugins/vue/directives.ts";
import { intoFunction } from "./calls.ts";
import type { Flow } from "./flow.ts";
import { follow, readsOfThis } from "./follow.ts";
import { type Arrival, callStepOf, isPossible, ITSELF, keysOf, merged, OPAQUE, type Path, under, whenOf } from "./path.ts";
import { type DialogPart, dialogPartOf, guardOfSwitch, mayHide, maySwitchVisibility } from "./visibility.ts";

const isHost = ({ openingElement: { name } }: ast.JSXElement): boolean =>
  name.type !== "JSXMemberExpression" && /^[a-z]/.test(nameOfKey(name, false) ?? "");

/** A prop that is written or may be spread, as a guard. Undefined when permissions have no say in it. */
export function permissionProp(element: ast.JSXElement, name: string, frame: Frame): Formula | undefined {
  const { attributes } = element.openingElement;
  const source = attributeOf(element, name) ?? attributes.findLast((part) => part.type === "JSXSpreadAttribute");
  const value = source && valueOfObject(element, frame).get(name);
  const formula = value && truthy(value, frame);
  return formula && hasPermissions(formula) ? labelled(formula, frame.module.place(source!)) : undefined;
}

/** When an element is on the page, given that it is evaluated. */
export function displayed(element: ast.JSXElement, frame: Frame, flow: Flow): Arrival[] {
  return flow.memo(frame, element, "displayed", () => {
    const hidden = isHost(element) ? permissionProp(element, "hidden", frame) : undefined;
    const others = guardsOfOtherDirectives(element, frame, (attribute) => flow.project.index.known.ofDirective(attribute).length > 0);
    return under(
      allOf([...gatesOfDirectives(element, frame, flow.project).map(guardOf), ...others, not(hidden ?? FALSE)]),
      follow(element, frame, ITSELF, flow),
    );
  });
}

/** `<C />`, where the followed value is `C`. */
export function asTag(element: ast.JSXElement, frame: Frame, path: Path, flow: Flow): Arrival[] {
  const [head] = path;
  if (head && head.kind !== "call" && path !== OPAQUE) return [];
  flow.countSite();
  const shown = displayed(element, frame, flow);
  if (head?.kind !== "call") return shown;
  const written = valueOfObject(element, frame);
  const added = unknownAt(element, frame);
  const props: Value = head.wrapped
    ? { ...written, get: (key) => written.get(key) ?? member(added, key, frame), rest: () => added }
    : written;
  // A site whose own fate we lost still renders the component.
  const call = flow.call(head, [props], shown.length ? whenOf(shown) : TRUE);
  flow.carrying.noteSite(call.frame!, element, frame);
  return [call];
}

export function asChild(child: Node, parent: ast.JSXElement | ast.JSXFragment, frame: Frame, path: Path, flow: Flow): Arrival[] {
  if (parent.type === "JSXElement") {
    return intoProps(parent, frame, [{ kind: "key", key: "children" }, ...path], flow, dialogPartOf(child, parent));
  }
  const shown = follow(parent, frame, ITSELF, flow);
  return shown.length ? flow.escape(path, frame, whenOf(shown)) : [];
}

export function asProp(attribute: ast.JSXAttribute | ast.JSXSpreadAttribute, frame: Frame, path: Path, flow: Flow): Arrival[] {
  const element = parentOf(parentOf(attribute)) as ast.JSXElement;
  if (attribute.type === "JSXAttribute") {
    const key = nameOfKey(attribute.name, false)!;
    return intoProps(element, frame, [{ kind: "key", key }, ...path], flow, /trigger/i.test(key) ? "trigger" : undefined);
  }
  const [head] = path;
  if (head?.kind !== "key") return path === OPAQUE ? displayed(element, frame, flow) : [];
  const isReplaced =
    (attributeOf(element, head.key)?.start ?? 0) > attribute.start ||
    (head.key === "children" && element.children.some((child) => child.type !== "JSXText"));
  return isReplaced ? [] : intoProps(element, frame, path, flow);
}

/** `path` starts with the prop's name. */
function intoProps(element: ast.JSXElement, frame: Frame, path: Path, flow: Flow, part?: DialogPart): Arrival[] {
  const key = path[0]!.kind === "key" ? path[0]!.key : "";
  const inside = (): Arrival[] => merged(withinElement(element, key, frame, path, flow, part));
  const shown = displayed(element, frame, flow);
  if (!shown.length) return [];
  return under(whenOf(shown), path.length === 1 ? flow.memo(frame, element, `prop ${key} ${part}`, inside) : inside());
}

function withinElement(element: ast.JSXElement, key: string, frame: Frame, path: Path, flow: Flow, part?: DialogPart): Arrival[] {
  const { name, attributes } = element.openingElement;
  if (frame.evaluator.semantics.isPlain?.(element.openingElement, frame)) return flow.escape(path, frame);
  const gate = gateOfElement(element, frame, flow.project);
  if (gate) {
    const at = frame.module.place(element.openingElement);
    const [part, step] = [gate.question?.part(keysOf(path), gate.passes), callStepOf(path)];
    if (part) return step && part.args ? [flow.call(step, part.args, part.when)] : flow.escape(path, frame, part.when);
    if (isSameProp(key, gate.check.fallback ?? "fallback")) return flow.escape(path, frame, not(gate.passes));
    // A function that is told the outcome decides for itself, and a prop other than the content may be shown either way.
    const isSure = /^(children|element|component|render)$/.test(key) ? !callStepOf(path)?.fn.params.length : gate.check.name === "*";
    const unsure = unresolved("we cannot see what the gate does with it", at);
    return flow.escape(
      path,
      frame,
      isSure ? guardOf(gate) : callStepOf(path) ? and(or(gate.passes, unsure), unsure) : or(gate.passes, unsure),
    );
  }
  if (isHost(element)) {
    const disabled = lastName(name) === "fieldset" ? permissionProp(element, "disabled", frame) : undefined;
    return flow.escape(path, frame, disabled ? or(not(disabled), LOOKING) : TRUE);
  }

  const choose = (when: Formula, then: Arrival[], otherwise: Arrival[]): Arrival[] =>
    merged([...under(when, then), ...under(not(when), otherwise)]);
  const tag = evaluate(name, frame);
  const arrivals = foldChoices(tag, (component) => intoComponent(component, element, frame, path, flow), choose);
  if (part === "trigger" || arrivals.some(({ when }) => hasPermissions(when))) return arrivals;
  const switches = attributes.flatMap((written) => {
    const prop = written.type === "JSXAttribute" && written.value ? nameOfKey(written.name, false)! : "";
    if (takesByName(tag, prop)) return [];
    if (part === "content" && prop === "open") return permissionProp(element, prop, frame) ?? [];
    return maySwitchVisibility(prop)
      ? guardOfSwitch(prop, evaluate((written as ast.JSXAttribute).value!, frame), frame.module.place(written), frame)
      : [];
  });
  return under(allOf(switches), arrivals);
}

/** What the app's own component does with a prop that it names has been seen. */
function takesByName(component: Value, prop: string): boolean {
  const [props] = component.kind === "function" ? component.node.params : [];
  return (
    props?.type === "ObjectPattern" &&
    props.properties.some((part) => part.type === "Property" && nameOfKey(part.key, part.computed) === prop)
  );
}

/** Follows a prop into the app's own component, which may be a gate without the config knowing. */
function intoComponent(component: Plain, element: ast.JSXElement, frame: Frame, path: Path, flow: Flow): Arrival[] {
  const props = [valueOfObject(element, frame)];
  let arrivals: Arrival[] | undefined;
  if (component.kind === "function") {
    const written = element.openingElement.attributes.flatMap((part) =>
      part.type === "JSXAttribute" ? (part.value ?? []) : part.argument,
    );
    const call = (): Frame =>
      flow.memo(frame, element, `call of ${frame.evaluator.keyOf(component)}`, () => component.frame.call(component.node, props));
    arrivals = mayHide(component, written, path, frame) ? intoFunction(call(), 0, path, flow) : undefined;
  } else if (component.kind === "unknown" && component.at.file && !component.cause && !component.parameter)
    arrivals = intoClass(element, props, frame, path, flow);
  const isSure = arrivals?.some(isPossible) && (callStepOf(path) || hasPermissions(whenOf(arrivals)) || flow.reach !== "file");
  return isSure ? arrivals! : flow.escape(path, frame);
}

function intoClass(element: ast.JSXElement, props: Value[], frame: Frame, path: Path, flow: Flow): Arrival[] | undefined {
  const { reading } = frame.evaluator;
  const { home } = trace(element.openingElement.name, frame.module, flow.reach === "file" ? undefined : reading);
  const owner = home?.node && isClass(home.node) ? home.node : undefined;
  const render = owner && classMember(owner, "render")?.value;
  if (!owner || !render || !isFunction(render) || flow.entering.includes(render)) return undefined;
  const inner = frame.evaluator.top(reading.module(home!.file)!).around(owner).call(render, props);
  flow.entering.push(render);
  try {
    return readsOfThis("props", owner, inner).flatMap((read) => flow.at(read, inner, (there) => follow(read, there, path, flow)));
  } finally {
    flow.entering.pop();
  }
}
