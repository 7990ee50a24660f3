import { functionAround, nameOfFunction, type Node } from "../../syntax/ast.ts";
import type { Study } from "./study.ts";
import { GRANTS } from "./words.ts";

/** What shows, whatever it is called, that some code is about permissions. */
export interface Readers {
  /** The tables in which a role is looked up, or which are searched for one. */
  tables: Set<string>;
  /** Of those, the latter. */
  holders: Set<string>;
  /** The functions that do so, or that search the viewer's grants, for something that they are given. */
  functions: Set<string>;
}

const SEARCH = String.raw`\)?!?\??\.(?:includes|has|some|find|indexOf)\(`;
const BY_ROLE = /(?<![\w$])([\w$]+)(?:\??\.)?(?:\[|\.get\()[\w$.?!()]*[rR]ole(?:Name|Id)?!?(?: as [^\]]+)?[\])]/g;
const FOR_ROLE = new RegExp(
  String.raw`(?<![\w$])([\w$]+)(?:(?:\??\.)?\[(?![^\]\n]*[rR]ole\])[^\]\n]+\]){1,2}(?: \?\? \[\])?${SEARCH}[^\n]*[rR]ole`,
  "g",
);
const IN_GRANTS = new RegExp(String.raw`(?:${GRANTS})(?:\.value|\(\))?(?: \?\? \[\])?(?:${SEARCH}(?!["'\x60])|(?:\?\.)?\[[a-z])`, "gi");
const MAX_FILES = 40;

export function readersIn({ hinted, reading }: Study): Readers {
  const readers: Readers = { tables: new Set(), holders: new Set(), functions: new Set() };
  const telling = new RegExp(`role|${GRANTS}`, "i");
  const found = hinted
    .filesWith((word) => telling.test(word))
    .sort()
    .flatMap((file) => {
      const text = reading.files.text(file);
      const lookups = /role/i.test(text) ? [...text.matchAll(BY_ROLE), ...text.matchAll(FOR_ROLE)] : [];
      for (const [, table] of lookups) readers.tables.add(table!);
      for (const [, table] of lookups.length ? text.matchAll(FOR_ROLE) : []) readers.holders.add(table!);
      const offsets = [...lookups, ...text.matchAll(IN_GRANTS)].map(({ index }) => index);
      return offsets.length ? { file, offsets, size: text.length } : [];
    });
  // A check is short, and so is the file that it lives in.
  for (const { file, offsets } of found.sort((a, b) => a.size - b.size).slice(0, MAX_FILES)) {
    const module = reading.module(file);
    const ids = [...(module?.allNames() ?? [])].flatMap((name) => module!.named(name));
    for (const id of ids.filter(({ start, end }) => offsets.some((offset) => start <= offset && offset < end))) {
      for (let fn = functionAround(id as Node); fn; fn = functionAround(fn)) {
        const name = nameOfFunction(fn);
        if (name && fn.params.length) readers.functions.add(name);
      }
    }
  }
  return readers;
}
