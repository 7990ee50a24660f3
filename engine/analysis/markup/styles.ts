import { rememberOrAssume } from "../../base/memo.ts";
import { and, anyOf, constant, FALSE, type Formula, ifElse, labelled, not, or } from "../../logic/formula.ts";
import { type Node, unwrap } from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import { conditionOf, equals, truthy } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { branchesOf, foldChoices, literal, type Plain, stringIn, type Value } from "../../eval/value.ts";
import { propOf, type Tag } from "./tags.ts";

/** The names that apps and CSS frameworks alike give to a class that hides. */
const HIDING = /^!?(hidden|invisible|hide|is-?(hidden|invisible)|[a-z]+-hidden|display-?none)!?$/i;
const NOT_HIDING = /^(overflow|backface|scrollbar|visually|border|outline)-/;

const INERT = /^(pointer-events-none|cursor-not-allowed|disabled|is-disabled)$/;

/** Rules that a package makes a class of count as the usual class of that meaning. Those in a nested block hold only sometimes. */
const classesLike = (rules: string): string[] =>
  /\b(display\s*:\s*none|visibility\s*:\s*hidden)/.test(rules.replace(/\{[^]*\}/, "")) ? ["hidden"] : [];

/** When a class list has a class that passes a test. Whatever unread code is given, such as `clsx`, counts as going into its result. */
function hasClass(root: Value, test: (name: string) => boolean, frame: Frame): Formula {
  const inText = (text: string): boolean => (/;|:\s/.test(text) ? classesLike(text) : text.split(/\s+/)).some(test);
  const done = new Map<Value, Formula>();
  const inPlain = (value: Plain): Formula => {
    frame.evaluator.step();
    if (value.kind === "literal") return constant(inText(stringIn(value) ?? ""));
    if (value.kind === "list") return anyOf(value.items.map((item) => and(item.when, inValue(item.value))));
    if (value.kind === "object") return anyOf(value.entries().flatMap((entry) => (inText(entry.key) ? truthy(entry.value(), frame) : [])));
    if (value.kind !== "unknown") return FALSE;
    // `styles.hidden`, from a CSS module.
    if (value.names.some((name) => name.length > 1 && test(name.at(-1)!)) && !value.read) return constant(true);
    if (value.read) return readsClass(value, (held) => hasClass(held, test, frame), frame);
    return value.call || value.parts || value.names.every((name) => name.length === 1)
      ? anyOf((value.inputs?.() ?? []).map(inValue))
      : FALSE;
  };
  const inValue = (value: Value): Formula =>
    rememberOrAssume(
      done,
      value,
      () => FALSE,
      () => foldChoices(value, inPlain, ifElse),
    );
  return inValue(root);
}

/** A class list that is state, or a prop that we have not been shown. */
const readsClass = (value: Plain & { kind: "unknown" }, ask: (held: Value) => Formula, frame: Frame): Formula =>
  conditionOf(value, `has class ${frame.evaluator.nextId()}`, frame, ask);

function styleIs(style: Value, property: string, wanted: string, frame: Frame): Formula {
  const inText = (text: string): boolean => new RegExp(`\\b${property.replace(/[A-Z]/g, "-?$&")}\\s*:\\s*${wanted}\\b`, "i").test(text);
  const inPlain = (value: Plain): Formula => {
    if (value.kind === "literal") return constant(inText(stringIn(value) ?? ""));
    if (value.kind === "list") return anyOf(value.items.map((item) => and(item.when, styleIs(item.value, property, wanted, frame))));
    return equals(member(value, property, frame), literal(wanted, value.at), frame);
  };
  return foldChoices(style, inPlain, ifElse);
}

/** Fixed text cannot turn on permissions, and most class lists are such. */
const isFixed = (source: Node): boolean => source.type === "JSXAttribute" && (!source.value || unwrap(source.value).type === "Literal");

function whenStyled(
  tag: Pick<Tag, "element" | "frame">,
  ofClasses: (list: Value) => Formula,
  styles: [string, string][],
  withFixed = false,
): Formula {
  const { frame } = tag;
  const of = (name: string, ask: (value: Value) => Formula): Formula => {
    const prop = propOf(tag, name);
    return prop && (withFixed || !isFixed(prop.source)) ? labelled(ask(prop.value), frame.module.place(prop.source)) : FALSE;
  };
  const inStyle = (style: Value): Formula => anyOf(styles.map(([property, wanted]) => styleIs(style, property, wanted, frame)));
  const asProp = (display: Value): Formula => equals(display, literal("none", display.at), frame);
  return or(
    of("className", ofClasses),
    of("class", ofClasses),
    of("style", inStyle),
    of("sx", inStyle),
    of("css", (rules) => (branchesOf(rules).some(({ kind }) => kind === "object") ? inStyle : ofClasses)(rules)),
    styles[0]![0] === "display" ? of("display", asProp) : FALSE,
  );
}

/** When its classes or styles hide an element. `own` tells the classes that the app's stylesheets hide. */
export function whenHiddenByStyle(tag: Pick<Tag, "element" | "frame">, own: (name: string) => boolean): Formula {
  const hides = (name: string): boolean => (HIDING.test(name) && !NOT_HIDING.test(name)) || isIdiom("hides", name) || own(name);
  const ofClasses = (list: Value): Formula => {
    const hidden = hasClass(list, hides, tag.frame);
    // `hidden md:flex` is hidden only on small screens.
    return hidden === FALSE ? FALSE : and(hidden, not(hasClass(list, (name) => isIdiom("showsSometimes", name), tag.frame)));
  };
  return whenStyled(tag, ofClasses, [
    ["display", "none"],
    ["visibility", "hidden"],
  ]);
}

/** When its classes or styles make an element look or act as a disabled control does. */
export const whenInertByStyle = (tag: Pick<Tag, "element" | "frame">): Formula =>
  whenStyled(tag, (list) => hasClass(list, (name) => INERT.test(name), tag.frame), [["pointerEvents", "none"]], true);
