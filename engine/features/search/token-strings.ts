import type { Place } from "../../base/place.ts";
import { isCode } from "../../files/paths.ts";
import { mayHoldAll } from "../../files/words.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { Project } from "../../project/project.ts";
import { Reading } from "../../syntax/modules.ts";

/** How far along a line the quotes and comment marks are looked for. */
const REACH = 400;
const OPENED = /["'`]([^"'`]*)$/;
const CLOSED = /^([^"'`]*?)\\?["'`]/;
/** Formats in which a string needs no quotes. */
const UNQUOTED = /\.(ya?ml|toml|ini|conf|properties|[ct]sv|xml)$/i;
/** `#[…]` is an attribute, and an annotation may stand in a comment. */
const COMMENTED = /^\s*(#(?!\[)|--|\*|;|<!--)|(^|\s)(\/\/|# |\/\*(?!.*\*\/))/;
const ANNOTATION = /@\w+\(/;

/** Whether a name is all of a string, or an item of one such as `can:a`, `a|b` or `a b`. `before` and `after` are the rest of its line. */
function isString(name: string, before: string, after: string, file: string, set: TokenSet): boolean {
  const [lead, trail] = [OPENED.exec(before)?.[1], CLOSED.exec(after)?.[1]];
  if (lead === undefined || trail === undefined) {
    const isSymbol = /\.(rb|erb|exs?)$/.test(file) && /(?<![\w:]):$/.test(before) && !/^\w/.test(after);
    const isBare = UNQUOTED.test(file) && /(^|: |- |[=,;[>\t])\s*$/.test(before) && /^\s*($|[,;\]<#}\t]|:(\s|$))/.test(after);
    return isSymbol || (isBare && name.includes(set.grammar.separator));
  }
  const [earlier, later] = [lead.split(/[|,\s]+/), trail.split(/[|,\s]+/)];
  const prefix = earlier.pop()!;
  if (later.shift() || !/^(!|(can|permissions?|scopes?|abilit(y|ies)):)?$/.test(prefix) || (prefix && set.knows(prefix + name)))
    return false;
  // Among other words, it is prose.
  return !/[^|,\s]\s+[^|,\s]/.test(lead + name + trail) || [...earlier, ...later].every((item) => !item || set.knows(item));
}

/** Finds where some names of a set stand as strings, in a file of any language. Comments do not count. */
export function stringFinder(
  names: Iterable<string>,
  set: TokenSet,
  { files, modules }: Project,
): (file: string) => (Place & { name: string })[] {
  const sought = [...names].map((name) => ({ name, mayHold: mayHoldAll([name]) }));
  return (file) => {
    const [text, marks] = [files.text(file), files.marks(file)];
    const found: (Place & { name: string; before: string })[] = [];
    for (const { name, mayHold } of sought) {
      for (let start = mayHold(marks) ? text.indexOf(name) : -1; start >= 0; start = text.indexOf(name, start + 1)) {
        const end = start + name.length;
        const before = text.slice(Math.max(0, start - REACH), start).replace(/^[^]*[\r\n]/, "");
        const after = text.slice(end, end + REACH).replace(/[\r\n][^]*/, "");
        if (isString(name, before, after, file, set)) found.push({ file, start, end, name, before });
      }
    }
    const comments = found.length && isCode(file) ? new Reading(modules).module(file)?.comments : undefined;
    const isInComment = ({ start, before }: (typeof found)[number]): boolean =>
      comments
        ? comments.some((comment) => comment.start < start && start < comment.end)
        : COMMENTED.test(before.replace(/"[^"]*"|'[^']*'/g, "")) && !ANNOTATION.test(before);
    return found.filter((place) => !isInComment(place)).map(({ start, end, name }) => ({ file, start, end, name }));
  };
}
