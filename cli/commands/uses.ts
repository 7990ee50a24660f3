import { comparePlaces, counted, didYouMean, quote } from "../../engine/api/base.ts";
import type { Run } from "../command.ts";
import { colors, columns, plain, print, printJson } from "../output.ts";
import { warnOfUnreadFiles } from "../warnings.ts";

export const run: Run = ([wanted], { format }, context) => {
  const projects = context.soundProjects();
  const uses = projects
    .flatMap((project) => (wanted === undefined ? project.uses() : project.usesOf(wanted)))
    .sort((a, b) => comparePlaces(a.place, b.place));
  warnOfUnreadFiles(projects, context);
  if (format === "json")
    return printJson({ uses: uses.map(({ place, set, token, check }) => ({ ...context.locate(place), set, token, check })) });

  const hasSets = projects.some((project) => project.sets.length > 1);
  const rows = uses.map(({ place, set, token, check }) => [
    plain(context.label(place)),
    token === null ? colors.yellow("(not resolved)") : colors.bold(plain(token)),
    colors.dim(plain(hasSets ? `${check} in ${set}` : check)),
  ]);
  if (uses.length || wanted === undefined)
    return print([...columns(rows, { keepsRows: true }), ...(rows.length ? [""] : []), `${counted(uses.length, "check")}.`]);
  const tokens = projects.flatMap((project) => project.sets.flatMap((set) => [...set.catalog.tokens.keys()]));
  print([plain(`No check asks for ${quote(wanted)}.${tokens.includes(wanted) ? "" : didYouMean(wanted, tokens)}`)]);
};
