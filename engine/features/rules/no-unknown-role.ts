import { append } from "../../base/memo.ts";
import { nearest } from "../../base/nearest.ts";
import { quote } from "../../base/wording.ts";
import { type FileRule, missingMember, orMeant, replacements } from "./finding.ts";

export const noUnknownRole: FileRule = (project, _file, { roleUses }) => {
  // Sets may share a check, and then a name that any of them defines is good.
  const setsAt = new Map<number, (string | undefined)[]>();
  for (const { place, set } of roleUses) append(setsAt, place.start, set);
  return roleUses.flatMap(({ role, place, literal, siteStart, set, missing }) => {
    if (missing) return { ...missingMember("role", missing, place), siteStart };
    const asking = setsAt.get(place.start)!;
    const sets = project.sets.filter(({ name }) => set === undefined || asking.includes(name));
    const names = sets.flatMap(({ roles }) => [...roles.keys()]);
    if (!names.length || names.includes(role)) return [];
    const near = nearest(role, new Set(names));
    const listed = names.length > 8 ? "" : ` The roles are ${[...new Set(names)].map(quote).join(", ")}.`;
    return { message: `Unknown role ${quote(role)}.${orMeant(near, listed)}`, place, siteStart, suggestions: replacements(literal, near) };
  });
};
