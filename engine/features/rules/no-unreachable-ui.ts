import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { Decisions, NEVER } from "../../logic/decisions.ts";
import type { Guarded } from "../../analysis/guards/elements.ts";
import { allOf, type Atom, type Formula, LOOKING, permissionAtoms } from "../../logic/formula.ts";
import { elementsNearChecks } from "../../analysis/guards/own-file.ts";
import { everyViewer } from "../../analysis/guards/pools.ts";
import { describe } from "../../analysis/guards/source-words.ts";
import { labelsIn } from "../../logic/labels.ts";
import { Viewer } from "../../analysis/guards/viewer.ts";
import { limitOf } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import type { FileRule, Report } from "./finding.ts";
import { isUnknown } from "./no-unknown-token.ts";

function isSeenByNobody(shown: Formula, set: TokenSet, decisions: Decisions): boolean {
  const nobody = new Viewer(set, []);
  const atoms = permissionAtoms(shown).filter((atom) => nobody.holds(atom) !== undefined);
  const tokens = atoms.filter((atom) => atom.kind === "token");
  // A mistyped name has its own rule, and checks about different projects may disagree for one user.
  const isMistyped = (atom: Atom): boolean =>
    atom.kind === "token" ? !atom.pattern && isUnknown(atom, set) : atom.kind === "role" && !set.roles.has(atom.role);
  if (!atoms.length || atoms.some(isMistyped) || tokens.some(({ context }) => context !== tokens[0]!.context)) return false;
  try {
    const misses = (viewer: Viewer): boolean => decisions.of(shown, (atom) => atom === LOOKING || viewer.holds(atom)) === NEVER;
    const single = [...set.roles.values()].every((role) => misses(new Viewer(set, [role])));
    return single && (everyViewer(set, atoms)?.every(misses) ?? false);
  } catch (error) {
    return !limitOf(error);
  }
}

export const noUnreachableUi: FileRule = (project, file, { uses, roleUses, hasElements }) => {
  const sets = project.sets.filter((set) => set.knowsGrants);
  const guards = sets.length && uses.length + roleUses.length && hasElements ? elementsNearChecks(project, file) : undefined;
  if (!guards) return [];
  const verdicts = new Map<Guarded, TokenSet | undefined>();
  const blockingSet = ({ isGuarded, shown }: Guarded): TokenSet | undefined => {
    const decisions = new Decisions();
    const blocking = isGuarded ? sets.find((set) => isSeenByNobody(shown, set, decisions)) : undefined;
    guards.budget.spend(shown, decisions);
    return blocking;
  };
  const isInsideReported = ({ parent }: Guarded): boolean => !!parent && (!!verdicts.get(parent) || isInsideReported(parent));

  return guards.elements.flatMap((element): Report[] => {
    const set = isInsideReported(element) ? undefined : remember(verdicts, element, () => blockingSet(element));
    if (!set) return [];
    const needs = labelsIn(element.shown)
      .filter(({ effect }) => effect === "hides")
      .map(({ formula }) => formula);
    const message = `Nobody can see <${element.name}>: no role or combination of roles meets ${describe(allOf(needs), project.files)}.`;
    return [{ message, place: element.tag, siteStart: element.place.start, set }];
  });
};
