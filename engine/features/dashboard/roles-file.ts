import { findNodeAtLocation, type Node, parseTree } from "jsonc-parser";
import type { RoleData } from "./data.ts";

const COMMENT_OR_COMMA = /\/\/.*|\/\*[^]*?\*\/|,/g;
const end = (node: Node): number => node.offset + node.length;

/** A list with other items, in the layout that it had. No comment is lost. */
function rewriteList(text: string, list: Node, grants: readonly string[]): string {
  const items = list.children ?? [];
  const gapBefore = (index: number): string =>
    text
      .slice(index ? end(items[index - 1]!) : list.offset + 1, items[index]?.offset ?? end(list) - 1)
      .replace(COMMENT_OR_COMMA, (match) => (match === "," ? "" : match));
  const blankEnd = (gap: string): string => /\r?\n[ \t]*$/.exec(gap)?.[0] ?? gap.slice(gap.trimEnd().length);
  const lastGap = items.length ? blankEnd(gapBefore(items.length - 1)) : "";
  const [wanted, had] = [new Set(grants), new Set(items.map((item) => item.value))];

  let result = "[";
  let count = 0;
  let comments = "";
  const flush = (gap: string): string => {
    const pending = /^[ \t]*\r?\n/.test(gap) ? comments.trimEnd() : comments;
    comments = "";
    return pending + gap;
  };
  const append = (gap: string, item: string): void => {
    result += (count ? "," : "") + flush(count++ || gap.trim() || !items.length ? gap : blankEnd(gapBefore(0))) + item;
  };
  items.forEach((item, index) => {
    const gap = gapBefore(index);
    if (wanted.has(item.value)) append(gap, text.slice(item.offset, end(item)));
    else if (gap.trim()) comments = flush(gap);
  });
  const tail = gapBefore(items.length);
  if (tail.trim()) comments = flush(tail);
  for (const grant of grants) if (!had.has(grant)) append(lastGap || (count ? " " : ""), JSON.stringify(grant));
  return `${result}${flush(blankEnd(tail))}]`;
}

/** The roles file with these roles' own grants, and every other byte as it was. Undefined when it has another shape. */
export function editRolesFile(text: string, roles: readonly Pick<RoleData, "name" | "grants">[]): string | undefined {
  const root = parseTree(text, [], { allowTrailingComma: true });
  const wrapper = root && findNodeAtLocation(root, ["roles"]);
  const edits: { start: number; end: number; text: string }[] = [];
  for (const { name, grants } of roles) {
    const role = (wrapper && findNodeAtLocation(wrapper, [name])) ?? (root && findNodeAtLocation(root, [name]));
    const list = role?.type === "object" ? (findNodeAtLocation(role, ["grants"]) ?? findNodeAtLocation(role, ["permissions"])) : role;
    if (list?.type === "array") {
      const old = list.children!.map((item) => item.value);
      const isSame = old.length === grants.length && old.every((grant, index) => grant === grants[index]);
      if (!isSame) edits.push({ start: list.offset, end: end(list), text: rewriteList(text, list, grants) });
    } else if (role?.type === "object" && !list) {
      const last = role.children!.at(-1);
      const at = last ? end(last) : role.offset + 1;
      const added = `${last ? "," : ""} "grants": [${grants.map((grant) => JSON.stringify(grant)).join(", ")}]`;
      if (grants.length) edits.push({ start: at, end: at, text: added });
    } else return undefined;
  }
  return edits
    .sort((a, b) => b.start - a.start)
    .reduce((result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end), text);
}

/** A new roles file, for roles that are kept in code or in another shape. */
export function newRolesFile(roles: readonly RoleData[]): string {
  const entries = roles.map(({ name, description, extends: parents, grants }) => [
    name,
    description || parents.length ? { description, extends: parents.length ? parents : undefined, grants } : grants,
  ]);
  return `${JSON.stringify({ roles: Object.fromEntries(entries) }, null, 2)}\n`;
}
