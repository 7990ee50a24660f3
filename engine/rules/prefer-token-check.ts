import { permissionAtoms } from "../guards/formula.ts";
import { guardStartsIn } from "../guards/own-file.ts";
import { quote } from "../nearest.ts";
import { comparePlaces } from "../place.ts";
import type { FileRule } from "./finding.ts";

export const preferTokenCheck: FileRule = (project, file, { roleUses }) => {
  const elements = roleUses.length ? guardStartsIn(project, file) : [];
  const deciding = elements.flatMap((element) => permissionAtoms(element.shown)).filter((atom) => atom.kind === "role");
  return roleUses
    .filter(({ role, place, literal }) => deciding.some((atom) => atom.role === role && !comparePlaces(atom.at, literal ?? place)))
    .map(({ role, place, siteStart }) => ({
      message: `This UI is decided by the role name ${quote(role)}. Check a token instead, so that roles can change without the code.`,
      place,
      siteStart,
    }));
};
