import { permissionAtoms } from "../../logic/formula.ts";
import { elementsNearChecks } from "../../analysis/guards/own-file.ts";
import type { Place } from "../../base/place.ts";
import { quote } from "../../base/wording.ts";
import type { FileRule } from "./finding.ts";

export const preferTokenCheck: FileRule = (project, file, { roleUses }) => {
  const guards = roleUses.length ? elementsNearChecks(project, file) : undefined;
  const keyOf = (role: string, { file: home, start }: Place): string => `${home} ${start} ${role}`;
  const deciding = new Set<string>();
  for (const { shown } of guards?.elements ?? []) {
    guards!.budget.spend(shown);
    for (const atom of permissionAtoms(shown)) if (atom.kind === "role") deciding.add(keyOf(atom.role, atom.at));
  }
  return roleUses
    .filter(({ role, place, literal }) => deciding.has(keyOf(role, literal ?? place)))
    .map(({ role, place, siteStart }) => ({
      message: `This UI is decided by the role name ${quote(role)}. Check a token instead, so that roles can change without the code.`,
      place,
      siteStart,
    }));
};
