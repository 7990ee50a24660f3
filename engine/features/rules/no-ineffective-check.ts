import { sitesIn } from "../../checks/sites.ts";
import { parentOf, rewrap } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";
import type { FileRule } from "./finding.ts";

export const noIneffectiveCheck: FileRule = (project, file, { uses, roleUses }) => {
  const reading = new Reading(project.modules);
  const module = uses.length + roleUses.length ? reading.module(file) : undefined;
  return (module ? sitesIn(module, project.index.known, reading) : [])
    .filter(({ node, check }) => check.effect === "boolean" && parentOf(rewrap(node)).type === "ExpressionStatement")
    .filter(({ node }) => module!.program.body.every((top) => top !== parentOf(rewrap(node))))
    .map(({ node }) => ({ message: "The result of this check is dropped, so it stops nobody.", place: module!.place(node) }));
};
