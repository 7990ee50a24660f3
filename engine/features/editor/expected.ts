import { folded } from "../../checks/names.ts";
import { asHeld } from "../../checks/role-expressions.ts";
import type { Check } from "../../policy/config/types.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { isCode } from "../../files/paths.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { endsWith } from "../../syntax/trace.ts";
import { type CursorContext, cursorContext } from "./cursor.ts";
import { expectedInKey } from "./expected-in-keys.ts";
import { expectedInPair } from "./expected-in-pairs.ts";
import { expectedInRoles } from "./expected-in-roles.ts";
import { askedInMended } from "./mended.ts";

export interface Wanted {
  kind: "token" | "grant" | "role";
  sets: TokenSet[];
  /** The start of the token, where a key or another argument already gives it. */
  lead?: string;
  /** Set where only that half of a token belongs, and the other is not known. */
  half?: "resource" | "action";
}

/** A string that stands where a token, a grant or a role's name belongs. */
export interface Expected extends Wanted {
  place: Place;
  missingQuote: string;
  /** Set for a name without quotes. */
  bare?: "member" | "key";
}

type Asking = Pick<Check, "asks" | "set"> & Pick<Wanted, "lead" | "half">;

/** What belongs in the string at `offset`. It never waits for the index, and the file need not parse. */
export function expectedAt(project: Project, file: string, offset: number): Expected | undefined {
  if (!project.usable || !(project.governs(file) || project.definitionFiles.has(file))) return undefined;
  const context = cursorContext(file, project.files.text(file), offset, project.modules.languages);
  const inString =
    context &&
    expectedIn(project, file, context, (byName) => {
      return askedInMended(project, file, context) ?? [...byName, ...roleExpressionsAt(project, context)];
    });
  return inString ?? (isCode(file) && project.governs(file) ? expectedInKey(project, file, offset, context) : undefined);
}

/** As `expectedAt`, where sound definitions and a check's name are enough to complete the string. Otherwise undefined. */
export function plainlyExpected(project: Project, file: string, context: CursorContext): Expected | undefined {
  const expected = project.error ? undefined : expectedIn(project, file, context, () => []);
  return expected?.sets.every(({ judges }) => judges) ? expected : undefined;
}

function expectedIn(
  project: Project,
  file: string,
  context: CursorContext,
  lookCloser: (byName: Check[]) => Asking[],
): Expected | undefined {
  const inCode = (): Wanted | undefined => {
    if (!isCode(file) || !project.governs(file)) return undefined;
    if (context.isKey && !(context.holder?.kind === "call" && project.index.known.configured.some(({ model }) => model?.keyed)))
      return undefined;
    const half = expectedInPair(project, file, context);
    if (half) return half;
    const byName = context.isKey ? [] : checksByName(project, context);
    // Most checks are known by their name alone, which spares a parse at each keystroke.
    const certain = byName.filter((check) => !check.from && !check.home && !check.read);
    const asking: Asking[] = certain.length ? certain : lookCloser(byName);
    const kind = asking[0]?.asks;
    const sets = project.sets.filter(({ name }) => asking.some(({ asks, set }) => asks === kind && set === name));
    return kind && { kind, sets, lead: asking[0]!.lead, half: asking[0]!.half };
  };
  const wanted = expectedInRoles(project, file, context) ?? inCode();
  return wanted && { ...wanted, place: { file, start: context.start, end: context.end }, missingQuote: context.missingQuote };
}

function roleExpressionsAt({ sets }: Project, { holder }: CursorContext): Asking[] {
  const name = holder?.kind === "comparison" ? holder.name.split(".") : [];
  const asking = sets.filter(({ config }) => config.roleExpressions.some((tail) => endsWith(name, tail) || endsWith(asHeld(name), tail)));
  return asking.map((set) => ({ asks: "role", set: set.name }));
}

/** Whether the keys and list positions around the string lead where a check has its value. A list may stand in for any one value. */
function leadsTo(written: CursorContext["path"], path: string[]): boolean {
  let matched = 0;
  for (const step of written) {
    if (String(step) === path[matched]) matched++;
    else if (typeof step === "string" || /^\d+$/.test(path[matched] ?? "")) return false;
  }
  return matched === path.length;
}

function checksByName({ index: { known } }: Project, { holder, path }: CursorContext): Check[] {
  const keys = [...(holder?.kind === "attribute" ? [holder.attribute] : []), ...path.filter((step) => typeof step === "string")];
  const properties = typeof path.findLast((step) => typeof step === "string") === "string" ? known.looselyNamed(keys, "property") : [];
  if (!holder || holder.kind === "comparison") return properties;

  const named = known.looselyNamed(holder.name.split("."), holder.kind === "call" ? "call" : "element");
  const isOutranked = ({ tail }: Check): boolean => named.some((other) => other.tail.length > tail.length && endsWith(other.tail, tail));
  const isSlot = (head: string): boolean =>
    holder.kind === "call" ? head === "*" || head === String(holder.argument) : folded(head) === folded(holder.attribute);
  const direct = named.filter((check) => !isOutranked(check) && isSlot(check.path[0]!) && leadsTo(path, check.path.slice(1)));
  const directives = holder.kind === "attribute" && leadsTo(path, []) ? known.looselyNamed([holder.attribute], "directive") : [];
  return [...direct, ...directives, ...properties];
}
