import type { Place } from "../../base/place.ts";
import type { Files } from "../../files/files.ts";
import type { RoleEntry } from "./types.ts";

const NAME_BEFORE = /([\w$]+)["']?\s*[=:]\s*$/;
const NAME_AT_END = /([A-Za-z_$][\w$]*)$/;

/** A role that the app knows by a number goes by the name of its constant: the number stands after that name, or the name in its place. */
export function numberedRole(value: number, at: Place, files: Files): Pick<RoleEntry, "name" | "place" | "value"> {
  const before = files.slice({ ...at, start: Math.max(0, at.start - 200), end: at.start });
  const name = NAME_AT_END.exec(files.slice(at))?.[1] ?? NAME_BEFORE.exec(before)?.[1] ?? String(value);
  return { name, place: at, value };
}
