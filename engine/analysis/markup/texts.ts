import { decodeHTML } from "entities/decode";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { childrenIn } from "../../eval/objects.ts";
import { branchesOf, stringIn, type Value } from "../../eval/value.ts";
import { FALSE, TRUE } from "../../logic/formula.ts";
import { type ast, attributeOf, lastName, memberName, nameOfKey, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import { lookup } from "../../syntax/scope.ts";

export interface Text {
  text: string;
  /** It is a translation's key, and the reader sees other words. */
  isKey?: boolean;
}

/** What an expression puts on the page, in order. */
export type Piece = Text | Site<ast.JSXElement>;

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
function keyIn(node: Node, frame: Frame): Piece[] {
  const pieces = piecesOf(node, frame);
  const isSentence = pieces.some((piece) => "text" in piece && /\s|^\p{Lu}\p{Ll}*$/u.test(piece.text));
  return isSentence ? pieces : pieces.map((piece) => ("text" in piece ? { ...piece, isKey: true } : piece));
}

function translationOf({ callee, arguments: args }: ast.CallExpression, frame: Frame): Piece[] | undefined {
  const called = unwrap(callee);
  const holder = called.type === "MemberExpression" ? (lastName(called.object) ?? "") : "";
  if (MESSAGES.test(holder) && memberName(called)) return [{ text: memberName(called)!, isKey: true }];
  const [first, second] = args.map(unwrap);
  if (!first || !(TRANSLATES.test(lastName(called) ?? "") || holder === "t")) return undefined;
  const given = second && stringOf(second) !== undefined ? second : (fieldOf(first, DEFAULT_TEXTS) ?? fieldOf(second, ["defaultValue"]));
  return given ? piecesOf(given, frame) : keyIn(fieldOf(first, KEYS) ?? first, frame);
}

function piecesOfTag(node: ast.JSXElement, frame: Frame): Piece[] {
  if (!TRANSLATING_TAG.test(lastName(node.openingElement.name) ?? "")) return [{ node, frame }];
  const [text, key] = [DEFAULT_TEXTS, KEYS].map((names) => names.flatMap((name) => attributeOf(node, name)?.value ?? [])[0]);
  const inside = text ? piecesOf(text, frame) : childrenIn(node).flatMap((child) => piecesOf(child, frame));
  return tells(inside) || !key ? inside : keyIn(key, frame);
}

/** Of `isSaving ? "Saving" : "Save"`, the branch at rest comes first. */
function branchesIn({ test, consequent, alternate }: ast.ConditionalExpression, frame: Frame): Node[] {
  const known = frame.args && truthy(evaluate(test, frame), frame);
  if (known === TRUE || known === FALSE) return [known === TRUE ? consequent : alternate];
  return test.type === "UnaryExpression" ? [consequent, alternate] : [alternate, consequent];
}

function firstTelling<T>(choices: T[], read: (choice: T) => Piece[]): Piece[] {
  let pieces: Piece[] = [];
  for (const choice of choices) if (tells((pieces = read(choice)))) break;
  return pieces;
}

/** The item of a list's callback is any of the list's, and no one of them names the element. */
function isAnyItem(node: Node, frame: Frame): boolean {
  if (node.type === "MemberExpression") return isAnyItem(unwrap(node.object), frame);
  const binding = node.type === "Identifier" ? lookup(node.name, node) : undefined;
  return binding?.kind === "parameter" && frame.owning(binding).isGeneric && !!frame.owning(binding).outer?.fn;
}

export function piecesOfValue(value: Value): Piece[] {
  const branches = branchesOf(value);
  if (branches.filter(stringIn).length > 2) return [HOLE];
  return firstTelling(branches.toReversed(), (branch): Piece[] => {
    if (branch.kind === "literal") return typeof branch.value === "string" ? [{ text: branch.value }] : [];
    if (branch.kind === "list") return branch.items.flatMap((item) => piecesOfValue(item.value));
    if (branch.kind === "element") return branch.site ? piecesOf(branch.site.node, branch.site.frame) : [];
    if (branch.kind !== "unknown") return [];
    if (branch.call?.node.type === "CallExpression") return translationOf(branch.call.node, branch.call.frame) ?? [HOLE];
    return [branch.parts ? { text: branch.parts.join(HOLE.text) } : HOLE];
  });
}

/** It goes by what is written, and evaluates names alone: a call may be costly, and rarely gives a known text. */
export function piecesOf(written: Node, frame: Frame): Piece[] {
  const node = unwrap(written);
  const read = (inner: Node): Piece[] => piecesOf(inner, frame);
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
      return firstTelling(branchesIn(node, frame), read);
    case "LogicalExpression":
      return node.operator === "&&" ? read(node.right) : firstTelling([node.left, node.right], read);
    case "CallExpression":
      return translationOf(node, frame) ?? [HOLE];
    case "ArrowFunctionExpression":
      return node.expression ? piecesOf(node.body, frame.around(node.body)) : [];
    case "JSXElement":
      return piecesOfTag(node, frame);
    case "JSXFragment":
      return childrenIn(node).flatMap(read);
    case "Identifier":
    case "MemberExpression":
      return isAnyItem(node, frame) ? [HOLE] : piecesOfValue(evaluate(node, frame));
    default:
      return [];
  }
}
