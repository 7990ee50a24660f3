import { decodeHTML } from "entities/decode";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { childrenIn, isPick } from "../../eval/objects.ts";
import { type Plain, stringIn, type Value } from "../../eval/value.ts";
import { FALSE, TRUE } from "../../logic/formula.ts";
import { type ast, attributeOf, lastName, memberName, nameOfKey, type Node, stringOf, unwrap } from "../../syntax/ast.ts";

export interface Text {
  text: string;
  /** It is a translation's key, and the reader sees other words. */
  isKey?: boolean;
}

/** One run of some code. A list's callback has one frame for all items, and `picks` then chooses among them: see `isPick`. */
export interface Run {
  frame: Frame;
  picks?(key: string): boolean;
}

export interface Element extends Run {
  node: ast.JSXElement;
}

/** What an expression puts on the page, in order. */
export type Piece = Text | Element;

/** Stands for text that only the running app knows. */
export const HOLE: Text = { text: "…" };

export const hasWords = ({ text }: Text): boolean => /[\p{L}\p{N}]/u.test(text);

const tells = (pieces: Piece[]): boolean => pieces.some((piece) => "node" in piece || hasWords(piece));

/** Translation libraries agree on these names. */
const TRANSLATES = /^(\$?(t[cs]?|_|__|translate|gettext|localize)|t[A-Z]\w*|msg|instant|transloco|formatMessage|i18n)$/;
const TRANSLATING_TAG = /^(Trans|Translate|FormattedMessage|I18n|I18nT|T)$/;
const MESSAGES = /^(m|messages)$/;
const DEFAULT_TEXTS = ["defaultMessage", "defaultValue", "defaults", "message"];
const KEYS = ["id", "i18nKey", "keypath", "path"];

function fieldOf(object: Node | undefined, names: string[]): Node | undefined {
  const fields = object?.type === "ObjectExpression" ? object.properties : [];
  const named = (name: string): Node[] =>
    fields.flatMap((field) => (field.type === "Property" && nameOfKey(field.key, field.computed) === name ? field.value : []));
  return names.flatMap(named)[0];
}

/** Some libraries take the sentence itself as its key. */
function keyIn(node: Node, run: Run): Piece[] {
  const pieces = piecesOf(node, run);
  const isSentence = pieces.some((piece) => "text" in piece && /\s|^\p{Lu}\p{Ll}*$/u.test(piece.text));
  return isSentence ? pieces : pieces.map((piece) => ("text" in piece ? { ...piece, isKey: true } : piece));
}

function translationOf({ callee, arguments: args }: ast.CallExpression, run: Run): Piece[] | undefined {
  const called = unwrap(callee);
  const holder = called.type === "MemberExpression" ? (lastName(called.object) ?? "") : "";
  if (MESSAGES.test(holder) && memberName(called)) return [{ text: memberName(called)!, isKey: true }];
  const [first, second] = args.map(unwrap);
  if (!first || !(TRANSLATES.test(lastName(called) ?? "") || holder === "t")) return undefined;
  const given = second && stringOf(second) !== undefined ? second : (fieldOf(first, DEFAULT_TEXTS) ?? fieldOf(second, ["defaultValue"]));
  return given ? piecesOf(given, run) : keyIn(fieldOf(first, KEYS) ?? first, run);
}

function piecesOfTag(node: ast.JSXElement, run: Run): Piece[] {
  if (!TRANSLATING_TAG.test(lastName(node.openingElement.name) ?? "")) return [{ ...run, node }];
  const [text, key] = [DEFAULT_TEXTS, KEYS].map((names) => names.flatMap((name) => attributeOf(node, name)?.value ?? [])[0]);
  const inside = text ? piecesOf(text, run) : childrenIn(node).flatMap((child) => piecesOf(child, run));
  return tells(inside) || !key ? inside : keyIn(key, run);
}

/** Of `isOpen ? "Hide" : "Show"`, the branch at rest comes first. */
function branchesIn({ test, consequent, alternate }: ast.ConditionalExpression, frame: Frame): Node[] {
  const known = frame.args && truthy(evaluate(test, frame), frame);
  if (known === TRUE || known === FALSE) return [known === TRUE ? consequent : alternate];
  return test.type === "UnaryExpression" ? [consequent, alternate] : [alternate, consequent];
}

function firstTelling(nodes: Node[], read: (node: Node) => Piece[]): Piece[] {
  let pieces: Piece[] = [];
  for (const node of nodes) if (tells((pieces = read(node)))) break;
  return pieces;
}

/** Such a text stands in for a control's own only for a moment. */
const PASSING = /^\p{L}+ing\b|(\.\.\.|\p{L}…)$|^(Copied|Saved|Sent|Done|Please wait)\b|[._](loading|saving|submitting|pending|copied)$/iu;

/** Stands between the texts of which data chooses one. */
export const OR = " / ";

const MAX_ALTERNATIVES = 3;

/** One branch alone would name a control wrongly half the time, so a toggle is called `Archive / Unarchive`. */
function anyOfTexts(branches: Piece[][]): Piece[] {
  const [first = branches.at(-1) ?? [], ...others] = branches.filter(tells);
  const isText = (pieces: Piece[]): pieces is Text[] => pieces.every((piece) => "text" in piece);
  if (!others.length || !isText(first)) return first;
  const all = [first, ...others.filter(isText)];
  const texts = all
    .flatMap((pieces) =>
      pieces
        .map(({ text }) => text)
        .join("")
        .split(OR),
    )
    .map((text) => text.trim());
  const lasting = [...new Set(texts.filter((text) => !PASSING.test(text)))];
  // Of `link` and `links`, or `Save` and `Save and close`, the shorter says enough.
  const distinct = lasting.filter((text) => !lasting.some((other) => other !== text && text.startsWith(other)));
  if (!distinct.length || `${distinct}` === texts[0]) return first;
  return [
    {
      text: distinct.slice(0, MAX_ALTERNATIVES).join(OR),
      isKey: all
        .flat()
        .filter(hasWords)
        .every(({ isKey }) => isKey),
    },
  ];
}

/** What a value can be for the chosen items of the lists around it. Undefined where none is chosen. */
function branchesFor(value: Value, run: Run): Plain[] | undefined {
  run.frame.evaluator.step();
  if (value.kind !== "choice") return [value];
  if ("key" in value.when && isPick(value.when))
    return run.picks && branchesFor(run.picks(value.when.key) ? value.then : value.otherwise, run);
  const [then, otherwise] = [branchesFor(value.then, run), branchesFor(value.otherwise, run)];
  return then && otherwise && [...otherwise, ...then];
}

export function piecesOfValue(value: Value, run: Run): Piece[] {
  const branches = branchesFor(value, run);
  // No one of many texts names the element.
  if (!branches || new Set(branches.flatMap((branch) => stringIn(branch) || [])).size > MAX_ALTERNATIVES) return [HOLE];
  const piecesOfBranch = (branch: Plain): Piece[] => {
    if (branch.kind === "literal")
      return typeof branch.value === "string" ? [{ text: branch.value }] : typeof branch.value === "number" ? [HOLE] : [];
    if (branch.kind === "list") return branch.items.flatMap((item) => piecesOfValue(item.value, run));
    if (branch.kind === "element") return branch.site ? piecesOf(branch.site.node, { ...run, frame: branch.site.frame }) : [];
    if (branch.kind !== "unknown") return [];
    if (branch.call?.node.type === "CallExpression") return translationOf(branch.call.node, { ...run, frame: branch.call.frame }) ?? [HOLE];
    return [branch.parts ? { text: branch.parts.join(HOLE.text) } : HOLE];
  };
  return anyOfTexts(branches.map(piecesOfBranch));
}

/** It goes by what is written, and evaluates names alone: a call may be costly, and rarely gives a known text. */
export function piecesOf(written: Node, run: Run): Piece[] {
  const node = unwrap(written);
  const read = (inner: Node): Piece[] => piecesOf(inner, run);
  const { frame } = run;
  frame.evaluator.step();
  switch (node.type) {
    case "JSXText":
      return [{ text: decodeHTML(node.value) }];
    case "Literal":
      return typeof node.value === "string" ? [{ text: node.parent?.type === "JSXAttribute" ? decodeHTML(node.value) : node.value }] : [];
    case "TemplateLiteral":
      return node.quasis.flatMap(({ value }, index) => [
        { text: value.cooked ?? "" },
        ...node.expressions.slice(index, index + 1).flatMap(read),
      ]);
    case "TaggedTemplateExpression":
      return TRANSLATES.test(lastName(node.tag) ?? "") ? read(node.quasi) : [HOLE];
    case "BinaryExpression":
      return node.operator === "+" ? [...read(node.left), ...read(node.right)] : [HOLE];
    case "ConditionalExpression":
      return anyOfTexts(branchesIn(node, frame).map(read));
    case "LogicalExpression":
      return node.operator === "&&" ? read(node.right) : firstTelling([node.left, node.right], read);
    case "CallExpression":
      return translationOf(node, run) ?? [HOLE];
    case "ArrowFunctionExpression":
      return node.expression ? piecesOf(node.body, { ...run, frame: frame.around(node.body) }) : [];
    case "JSXElement":
      return piecesOfTag(node, run);
    case "JSXFragment":
      return childrenIn(node).flatMap(read);
    case "Identifier":
    case "MemberExpression":
      return piecesOfValue(evaluate(node, frame), run);
    default:
      return [];
  }
}
