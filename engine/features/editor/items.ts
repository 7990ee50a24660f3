import { findNodeAtOffset } from "jsonc-parser";
import { parseJson } from "../../files/json.ts";
import { extensionOf, isCode, isMarkdown } from "../../files/paths.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import type { Node } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";

/** One element of a list, entry of an object, member of an enum or union, or row of a table. */
export interface Item {
  start: number;
  end: number;
  /** What stands between it and the next. */
  separator: "," | "|" | "";
  /** Where the one before it ends. */
  previousEnd?: number;
}

const SEPARATORS = new Map<string, Item["separator"]>(
  Object.entries({
    ArrayExpression: ",",
    ObjectExpression: ",",
    TSEnumBody: ",",
    TSUnionType: "|",
    Program: "",
    ClassBody: "",
    TSModuleBlock: "",
  } as const),
);

function childrenOf(node: Node): Node[] {
  const parts = Object.entries(node).flatMap(([key, value]) => (key === "parent" ? [] : value));
  return parts.filter((part) => typeof part?.type === "string" && typeof part.start === "number");
}

/** The nodes that hold an offset, types too, from the outside in. */
export function nodesAt({ modules }: Project, file: string, offset: number): Node[] {
  const nodes: Node[] = [];
  let node: Node | undefined = new Reading(modules).module(file)?.program;
  for (; node; node = childrenOf(node).find(({ start, end }) => start <= offset && offset < end)) nodes.push(node);
  return nodes;
}

function inCode(project: Project, { file, start }: Place): Item[] {
  const nodes = nodesAt(project, file, start);
  return nodes
    .slice(1)
    .flatMap((node, index) => {
      const separator = SEPARATORS.get(nodes[index]!.type);
      const previousEnd = childrenOf(nodes[index]!).findLast(({ end }) => end <= node.start)?.end;
      return separator === undefined ? [] : { start: node.start, end: node.end, separator, previousEnd };
    })
    .reverse();
}

function inJson(text: string, { file, start }: Place): Item[] {
  const items: Item[] = [];
  for (let node = findNodeAtOffset(parseJson(file, text), start); node?.parent; node = node.parent) {
    const siblings = node.parent.children!;
    const previous = siblings[siblings.indexOf(node) - 1];
    const item = { start: node.offset, end: node.offset + node.length, previousEnd: previous && previous.offset + previous.length };
    if (node.parent.type !== "property") items.push({ ...item, separator: "," });
  }
  return items;
}

/** In YAML and Markdown, an item is its line with the lines that are indented beneath it. */
function inLines({ files }: Project, { file, start, end }: Place): Item[] {
  const [text, lines] = [files.text(file), files.lines(file)];
  const quotes = /["']/.test(text[start - 1] ?? "") ? 1 : 0;
  const before = text.slice(0, start - quotes).trimEnd();
  if (!isMarkdown(file) && /[[,]$/.test(before) && /^\s*(#.*\s*)*[,\]]/.test(text.slice(end + quotes))) {
    return [
      { start: start - quotes, end: end + quotes, separator: ",", previousEnd: before.endsWith(",") ? before.length - 1 : undefined },
    ];
  }
  const indentOf = (line: number): number => lines.line(line).search(/\S/);
  const blockAt = (first: number): Item => {
    let last = first;
    const isWithin = (line: number): boolean => indentOf(line) > indentOf(first) || !lines.line(line).trim();
    for (let line = first + 1; lines.offset({ line, column: 1 }) !== undefined && isWithin(line); line++)
      if (lines.line(line).trim()) last = line;
    const offsetOf = (line: number, column: number): number => lines.offset({ line, column: column + 1 })!;
    return { start: offsetOf(first, indentOf(first)), end: offsetOf(last, lines.line(last).length), separator: "" };
  };
  const own = lines.position(start).line;
  let outer = own;
  while (outer > 1 && (indentOf(outer) < 0 || indentOf(outer) >= indentOf(own))) outer--;
  return outer < own && indentOf(outer) >= 0 ? [blockAt(own), blockAt(outer)] : [blockAt(own)];
}

/** The items that hold a place of a catalog or roles file, innermost first. */
export function itemsAround(project: Project, place: Place): Item[] {
  if (isCode(place.file)) return inCode(project, place);
  return extensionOf(place.file).startsWith(".json") ? inJson(project.files.text(place.file), place) : inLines(project, place);
}
