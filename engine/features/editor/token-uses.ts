import type { Guarded } from "../../analysis/guards/elements.ts";
import { elementsNearChecks } from "../../analysis/guards/own-file.ts";
import { tokensAsked } from "../../analysis/guards/viewer.ts";
import { limitOf } from "../../base/limits.ts";
import { groupBy } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { counted, someOf } from "../../base/wording.ts";
import { permissionAtoms } from "../../logic/formula.ts";
import { labelsIn } from "../../logic/labels.ts";
import type { Markup } from "../explain/markup.ts";
import { checksOf, distinct, type SetOf } from "./references.ts";
import { titleOf } from "../explain/titles.ts";

const MAX_FILES = 10;
const MAX_PLACES = 3;
const MAX_ELEMENTS = 5;

/** The elements of a file at which a check of the token starts to decide. */
function gatesIn(file: string, token: string, { project, set }: SetOf): Guarded[] {
  const { elements = [], budget } = elementsNearChecks(project, file) ?? {};
  const checksOfToken = (element: Guarded | undefined): string[] =>
    (element ? labelsIn(element.shown) : []).flatMap(({ key, formula }) =>
      permissionAtoms(formula).some((atom) => atom.kind === "token" && atom.set === set.name && tokensAsked(atom, set).includes(token))
        ? key
        : [],
    );
  const gates: Guarded[] = [];
  try {
    for (const element of elements) {
      budget!.spend(element.shown);
      const own = checksOfToken(element);
      const inherited = own.length ? checksOfToken(element.parent) : [];
      if (own.some((key) => !inherited.includes(key))) gates.push(element);
    }
  } catch (error) {
    limitOf(error);
  }
  return gates;
}

/** The checks that name a token, and those that ask for a pattern which it matches. */
function placesAsking(token: string, owner: SetOf): Place[] {
  const { project, set } = owner;
  const patterns = project.uses().filter((use) => use.set === set.name && use.token?.includes("*") && !set.knows(use.token));
  const fitting = patterns.filter((use) => set.catalog.fitting(use.token!.split("*")).some((entry) => entry.token === token));
  return distinct([...checksOf(owner, token), ...fitting.map(({ place }) => place)]);
}

/** Where a token is asked for, and what it guards there. Those in the file `near` come first. It waits for the index. */
export function useLines(token: string, owner: SetOf, near: string, markup: Markup): string[] {
  const places = placesAsking(token, owner).sort((a, b) => Number(b.file === near) - Number(a.file === near));
  if (!places.length) return ["No check asks for it."];
  const files = [...new Set(places.map(({ file }) => file))];
  const gates = files.slice(0, MAX_FILES).flatMap((file) => gatesIn(file, token, owner));
  const labelled = gates.toSorted((a, b) => Number(!a.label) - Number(!b.label));
  const names = [...groupBy(labelled, titleOf)].map(([name, [first]]) => markup.link(markup.text(name), first!.tag));
  const links = [...new Set(places.map((place) => markup.place(place, owner.project.files)))];
  return [
    ...(names.length
      ? [`Guards ${someOf(names, MAX_ELEMENTS)}${files.length > MAX_FILES ? `, in the first ${MAX_FILES} files` : ""}`]
      : []),
    `${counted(places.length, "use")} · ${someOf(links, MAX_PLACES)}`,
  ];
}
