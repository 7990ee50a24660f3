import type { Files } from "../../files/files.ts";
import type { Place } from "../../base/place.ts";
import { type Atom, type Formula, hasPermissions } from "../../logic/formula.ts";
import { queryOf } from "../../eval/cells.ts";

const MAX_SOURCE = 48;
const MAX_TERMS = 12;

/** Strings come first, since they may hold what looks like a comment. Either may be cut short. */
const STRING_OR_COMMENT = /("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`[^`]*`)|\/\/.*|\{?\/\*[^]*?(?:\*\/\}?|$)|<!--[^]*?(?:-->|$)/g;
const MAX_READ = 2_000;

/** A piece of code on one line, without its comments. A long call loses its arguments, and a long assignment its value. */
export function sourceOf(place: Place, files: Files): string {
  const text = files
    .slice({ ...place, end: Math.min(place.end, place.start + MAX_READ) })
    .replace(STRING_OR_COMMENT, (_, string?: string) => string ?? " ")
    .replace(/\s+(?=\??\.\w)/g, "")
    .replace(/\s+/g, " ")
    .trim();
  if (text.length <= MAX_SOURCE) return text;
  const assigned = /^[\w$.]{1,40} = /.exec(text)?.[0];
  if (assigned) return `${assigned}…`;
  const callee = /^((?:await )?[\w$.?]+)[(<]/.exec(text)?.[1];
  return callee && callee.length < MAX_SOURCE && text.endsWith(")") ? `${callee}(…)` : `${text.slice(0, MAX_SOURCE - 1)}…`;
}

/** The name that tells most of those that a value has had, such as `user.role` rather than `role`. */
export const dottedName = (names: string[][]): string => (names.find((name) => name.length > 1) ?? names[0] ?? []).join(".");

/** What an atom asks about. The place of a member is only that of its object, so a member goes by its name. */
export function nameOfAtom(atom: Atom, files: Files): string {
  if (atom.kind === "unresolved" && atom.doubt.kind === "viewer's role" && atom.doubt.name) return atom.doubt.name;
  if (atom.kind === "unresolved" && atom.origin) return sourceOf(atom.origin, files);
  const value = atom.kind === "other" ? queryOf(atom)?.value : undefined;
  return (value?.kind === "unknown" && value.memberOf && dottedName(value.names)) || sourceOf(atom.at, files);
}

/** A formula in words. What is not about permissions is `…`, since the linked line shows it. */
export function describe(root: Formula, files: Files): string {
  let terms = 0;
  const words = (formula: Formula, positive: boolean, within?: string): string => {
    if (formula.kind === "constant" || !hasPermissions(formula) || terms > MAX_TERMS) return "…";
    if (formula.kind === "labelled") return words(formula.formula, positive, within);
    if (formula.kind === "not") return words(formula.formula, !positive, within);
    if ("key" in formula) {
      terms++;
      const name =
        formula.kind === "token"
          ? formula.token
          : formula.kind === "role"
            ? formula.role
              ? `role ${formula.role}`
              : formula.key
            : `${sourceOf(formula.at, files)} (unknown)`;
      return positive ? name : `not ${name}`;
    }
    const joint = (formula.kind === "and") === positive ? "and" : "or";
    const parts = [...new Set(formula.parts.map((part) => words(part, positive, joint)))];
    return parts.length > 1 && within && within !== joint ? `(${parts.join(` ${joint} `)})` : parts.join(` ${joint} `);
  };
  return words(root, true).replace(/…( (and|or) …)+/g, "…");
}
