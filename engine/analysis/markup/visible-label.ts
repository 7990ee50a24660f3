import { returnedBy } from "../../eval/calls.ts";
import { enterComponent } from "../../eval/components.ts";
import { Evaluator, type Semantics, unknownAt } from "../../eval/evaluator.ts";
import { childrenIn } from "../../eval/objects.ts";
import { awaited } from "../../eval/promises.ts";
import { branchesOf } from "../../eval/value.ts";
import { ancestorOf, type ast, attributeOf, lastName, type Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { hostNameOf, propsOf, typeOf } from "./tags.ts";
import { type Element, hasWords, HOLE, type Piece, piecesOf, piecesOfValue, type Text } from "./texts.ts";

const MAX_LENGTH = 60;
const MAX_STEPS = 20_000;

const NAMING_PROPS = ["label", "text", "title", "aria-label", "ariaLabel", "heading", "header", "tooltip", "alt"];
const FIELD = /^(input|select|textarea)$|(Switch|Toggle|Input|Select|Selector|Combobox|Slider|TextField|Textarea|Picker)$/;
const PRESSED = /^(button|a|summary|option)$|(Button|Btn|Checkbox|Radio|Link|Trigger|Tab|(Menu|Dropdown|Command|Nav)\w*Item)$/;
const INLINE = /^(b|i|em|strong|code|u|template|slot)$/;
const DECORATION = /^(svg|kbd|style|script)$|Icon$|(Spinner|Loader|Shortcut|Kbd)$/;
/** These name the one control that they hold. */
const NAMES_ITS_CONTROL = /(label|tooltip|field|form(item|control|group))$/i;

const isElement = (node: Node): node is ast.JSXElement => node.type === "JSXElement";
const nameOf = ({ openingElement: { name } }: ast.JSXElement): string =>
  (name.type === "JSXMemberExpression" ? (lastName(name.object) ?? "") : "") + (lastName(name) ?? "");

export const isField = (node: ast.JSXElement): boolean => FIELD.test(nameOf(node));

/** Whether a tag looks like something that is pressed, followed or filled in. */
export function looksLikeControl(node: ast.JSXElement): boolean {
  const name = nameOf(node);
  return FIELD.test(name) || PRESSED.test(name) || ["onClick", "onSelect", "href"].some((prop) => attributeOf(node, prop));
}

const classesOf = (node: ast.JSXElement): Node | undefined => attributeOf(node, "className") ?? attributeOf(node, "class");

/** A span with a style of its own is a badge or a remark, and no part of the text beside it. */
const isInline = (node: ast.JSXElement): boolean =>
  !looksLikeControl(node) && (INLINE.test(nameOf(node)) || (nameOf(node) === "span" && !classesOf(node)));

/** An icon font's text is the name of a glyph. */
function isDecoration({ node, frame }: Element): boolean {
  const classes = classesOf(node);
  return DECORATION.test(nameOf(node)) || (!!classes && /material-(icons|symbols)/.test(frame.module.source(classes)));
}

function joined(texts: Text[]): Text | undefined {
  const text = texts
    .map((each) => each.text)
    .join("")
    .replace(/\s+/g, " ")
    .replace(new RegExp(`( ${HOLE.text})+`, "g"), ` ${HOLE.text}`)
    .replace(new RegExp(`^(${HOLE.text} ?)+|\\(${HOLE.text}\\)`, "g"), "")
    .trim();
  return hasWords({ text }) ? { text, isKey: texts.filter(hasWords).every(({ isKey }) => isKey) } : undefined;
}

function contentOf(element: Element): Piece[] {
  const { node, frame } = element;
  const isSpread = node.openingElement.attributes.some(({ type }) => type === "JSXSpreadAttribute");
  const given = !childrenIn(node).length && (isSpread || attributeOf(node, "children")) && propsOf(node, frame).get("children");
  const pieces = given ? piecesOfValue(given, element) : node.children.flatMap((child) => piecesOf(child, element));
  return pieces.flatMap((piece) => {
    if ("text" in piece) return piece;
    if (isDecoration(piece)) return [];
    return isInline(piece.node) ? [{ text: " " }, ...contentOf(piece)] : piece;
  });
}

function fromProps(element: Element, names: string[]): Text[] {
  return names.flatMap((name) => {
    const written = attributeOf(element.node, name)?.value;
    return (written && firstLine(piecesOf(written, element), [])) || [];
  });
}

/** The first run of text outside controls, which is a heading as a rule. The controls on the way are added to `controls`. */
function firstLine(pieces: Piece[], controls: Element[]): Text | undefined {
  const own = joined(pieces.filter((piece) => "text" in piece));
  if (own) return own;
  for (const inner of pieces.filter((piece) => "node" in piece)) {
    if (looksLikeControl(inner.node)) controls.push(inner);
    else {
      const line = fromProps(inner, NAMING_PROPS)[0] ?? firstLine(contentOf(inner), controls);
      if (line) return line;
    }
  }
  return undefined;
}

/** What the app's own component shows. */
function fromRendered({ node, frame, picks }: Element): Text | undefined {
  const [type] = hostNameOf(node) ? [] : branchesOf(typeOf(node, frame));
  const called = type && enterComponent(type, propsOf(node, frame), node, frame);
  return called && fromContent(piecesOfValue(awaited(returnedBy(called)), { frame: called, picks }));
}

function fromContent(pieces: Piece[]): Text | undefined {
  const inner = pieces.filter((piece) => "node" in piece);
  if (inner.length === 1 && !pieces.some((piece) => "text" in piece && hasWords(piece))) return ownLabel(inner[0]!);
  const controls: Element[] = [];
  return firstLine(pieces, controls) ?? (controls.length === 1 ? ownLabel(controls[0]!) : undefined);
}

/** A button is known by its text, and a field or a section by its title. Words come before a translation's key. */
function ownLabel(element: Element): Text | undefined {
  const { node } = element;
  const isInputButton = /submit|button|reset/.test(fromProps(element, ["type"])[0]?.text ?? "") && hostNameOf(node) === "input";
  const props = fromProps(element, isInputButton ? ["value", ...NAMING_PROPS] : NAMING_PROPS);
  const holdsOptions = /(select|selector|combobox|picker|textarea)$/i.test(nameOf(node));
  const content = (holdsOptions || isDecoration(element) ? undefined : fromContent(contentOf(element))) ?? [];
  const all = looksLikeControl(node) && !isField(node) ? [content, props].flat() : [props, content].flat();
  // What a list of options shows is its value, and not its name.
  return all.find(({ isKey }) => !isKey) ?? all[0] ?? (/(Selector|Combobox)$/.test(nameOf(node)) ? undefined : fromRendered(element));
}

/** A `<label>`, a form's field or a tooltip around a control, or a label that points to it or stands right before it. */
function fromSurroundings({ node, frame, picks }: Element): Text | undefined {
  const id = attributeOf(node, "id")?.value;
  const pointsHere = (label: ast.JSXElement): boolean => {
    const target = (attributeOf(label, "htmlFor") ?? attributeOf(label, "for"))?.value;
    return !!target && frame.module.source(target) === frame.module.source(id!);
  };
  let [inner, outer] = [node, ancestorOf(node, isElement)];
  while (outer && !NAMES_ITS_CONTROL.test(nameOf(outer)) && childrenIn(outer).length === 1)
    [inner, outer] = [outer, ancestorOf(outer, isElement)];
  const siblings = outer && isField(node) ? childrenIn(outer) : [];
  const before = siblings[siblings.indexOf(inner) - 1];
  const naming =
    (id && frame.module.elements.find(pointsHere)) ||
    (outer && NAMES_ITS_CONTROL.test(nameOf(outer))
      ? outer
      : before && isElement(before) && /label$/i.test(nameOf(before))
        ? before
        : undefined);
  const around = naming && { node: naming, frame: frame.around(naming), picks };
  return around && (fromProps(around, [...NAMING_PROPS, "content"])[0] ?? firstLine(contentOf(around), []));
}

export function shortened(text: string): string {
  const letters = [...text];
  return letters.length <= MAX_LENGTH
    ? text
    : `${letters
        .slice(0, MAX_LENGTH)
        .join("")
        .replace(/\s\S*$/, "")}…`;
}

/**
 * What a user would call an element, in one run of its code: its text, `label`, `title` or `aria-label`, or else the
 * translation's key. An element that only holds several controls has none.
 */
export function visibleLabel(element: Element): string | undefined {
  const find = (): Text | undefined =>
    ownLabel(element) ??
    (looksLikeControl(element.node) ? (fromSurroundings(element) ?? fromProps(element, ["placeholder"])[0]) : undefined);
  const label = element.frame.evaluator.optionally(find, MAX_STEPS);
  return label && shortened(label.text);
}

/** What a hook gives is data, and not worth reading its files for. */
const WITHOUT_HOOKS: Semantics = {
  call: (node, frame) => (/^use[A-Z]/.test(lastName(node.callee) ?? "") ? unknownAt(node, frame) : undefined),
};

/** The same, wherever its component is rendered. It works out no guard. */
export const writtenLabel = (node: ast.JSXElement, module: Module, reading: Reading): string | undefined =>
  visibleLabel({ node, frame: new Evaluator(reading, [], WITHOUT_HOOKS).top(module).around(node) });
