import type { SetData, TokenData } from "../engine/api/dashboard-page.ts";

/** A token, or leading segments that tokens share without being one. */
export interface Row {
  path: string;
  segment: string;
  depth: number;
  parent?: Row;
  children: Row[];
  entry?: TokenData;
  /** The index of its own token in the set, or -1. */
  index: number;
  /** The indexes of the tokens at and beneath it. */
  branch: number[];
  collapsed: boolean;
}

/** The top rows, in the catalog's order. */
export function treeOf({ tokens, grammar: { separator } }: SetData): Row[] {
  const rows = new Map<string, Row>();
  const roots: Row[] = [];
  tokens.forEach((entry, index) => {
    let parent: Row | undefined;
    for (const [depth, segment] of entry.token.split(separator).entries()) {
      const path = parent ? parent.path + separator + segment : segment;
      if (!rows.has(path)) {
        rows.set(path, { path, segment, depth, parent, children: [], index: -1, branch: [], collapsed: false });
        (parent?.children ?? roots).push(rows.get(path)!);
      }
      parent = rows.get(path)!;
      parent.branch.push(index);
    }
    Object.assign(parent!, { entry, index });
  });
  return roots;
}

/** The rows to show. A search finds the tokens that hold all its words, and opens the way to them. */
export function shownRows(roots: Row[], search: string): { rows: Row[]; matches: number } {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const rows: Row[] = [];
  let matches = 0;
  const isMatch = ({ token, description = "", aliases = [] }: TokenData): boolean => {
    const text = [token, description, ...aliases].join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  };
  const visit = (row: Row): void => {
    const [at, matchesBefore] = [rows.length, matches];
    rows.push(row);
    if (row.entry && isMatch(row.entry)) matches++;
    row.children.forEach(visit);
    if (matches === matchesBefore) rows.length = at;
    else if (row.collapsed) rows.length = at + 1;
  };
  roots.forEach(visit);
  return { rows, matches };
}

export function collapseAll(rows: Row[], collapsed: boolean): void {
  for (const row of rows) {
    // Folding a lone top row, such as `ui`, would leave nothing to read.
    row.collapsed = collapsed && row.children.length > 0 && (row.depth > 0 || rows.length > 1);
    collapseAll(row.children, collapsed);
  }
}
