import type { Need } from "../../analysis/guards/requirements.ts";
import { someOf } from "../../base/wording.ts";
import type { Markup } from "./markup.ts";

const MAX_CHOICES = 3;

function namesIn({ choices }: Need, isPositive: boolean, markup: Markup): string[] {
  const atoms = choices.filter((choice) => choice.isPositive === isPositive).map(({ atom }) => atom);
  const roles = atoms.flatMap((atom) => (atom.kind === "role" ? markup.code(atom.role || atom.key) : []));
  const tokens = atoms.flatMap((atom) => (atom.kind === "token" ? markup.code(atom.token) : []));
  return [...new Set([...tokens, ...roles.map((role, index) => (index ? role : `the role ${role}`))])];
}

function listOf(need: Need, isPositive: boolean, markup: Markup): string {
  const names = namesIn(need, isPositive, markup);
  if (need.force === "tangled" && names.length > 1) return `a mix of ${someOf(names, MAX_CHOICES)}`;
  return names.length > MAX_CHOICES + 1 ? `one of ${someOf(names, MAX_CHOICES)}` : names.join(" or ");
}

/** Such as "`a` or `b`". */
export function wordsOfChoices(need: Need, markup: Markup): string {
  const [held, lacked] = [listOf(need, true, markup), listOf(need, false, markup)];
  return [held, lacked && `the lack of ${lacked}`, need.force === "sufficient" && "other conditions"].filter(Boolean).join(", or ");
}

/** Such as "Shown by `a` or `b`". `isDoubtTold` says that another line names what can stand in for it. */
export function wordsOfRequirement(need: Need, isDoubtTold: boolean, markup: Markup): string {
  const [held, lacked] = [listOf(need, true, markup), listOf(need, false, markup)];
  const ways = [held && `by ${held}`, lacked && `without ${lacked}`, need.force === "sufficient" && !isDoubtTold && "on other conditions"];
  return `${need.effect === "shows" ? "Shown" : "Enabled"} ${ways.filter(Boolean).join(", or ")}`;
}
