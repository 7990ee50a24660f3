import { compileApp } from "./modules.ts";
import { OTHERS, ROLES, TOKENS, userWith } from "./users.ts";
import { visit } from "./visit.ts";

const subsetsOf = (items) => items.reduce((sets, item) => sets.flatMap((set) => [set, [...set, item]]), [[]]);

/** For every user that the app can tell apart, with any role and any tokens, what they see under each value of the other conditions. */
async function visitsOf(files) {
  const [start, text] = [compileApp(files), Object.values(files).join("\n")];
  const tokens = TOKENS.filter((token) => text.includes(token.slice("ui:".length)));
  const roles = text.includes("session.user.role") ? ROLES : [""];
  const worlds = subsetsOf(OTHERS.filter((name) => text.includes(`world.${name}`))).map((holding) =>
    Object.fromEntries(OTHERS.map((name) => [name, holding.includes(name)])),
  );
  const keyOf = (user) => `${roles.includes(user.role) ? user.role : ""} ${tokens.filter((token) => user.tokens.includes(token))}`;
  const visits = new Map();
  for (const user of roles.flatMap((role) => subsetsOf(tokens).map((held) => ({ role, tokens: held })))) {
    const pages = [];
    for (const world of worlds) pages.push(await visit(start, user, world));
    visits.set(keyOf(user), pages);
  }
  return { everyones: [...visits.values()], of: (role) => visits.get(keyOf(userWith(role))) };
}

const sees = (page) => page.length > 0;
const uses = (page) => page.some(({ isUsable }) => isUsable);

/** Permissions never stand in the way: whenever anyone sees it the role does, and the role can use it if anyone ever can. */
const isUnhindered = (own, everyones) =>
  own.every((page, world) => sees(page) || !everyones.some((theirs) => sees(theirs[world]))) &&
  (own.some(uses) || !everyones.flat().some(uses));

/** From the rendered pages alone: for an element and a role, the definite answers that are true, the most exact first. */
export async function truthOf(files) {
  const visits = await visitsOf(files);
  return (id, role) => {
    const where = (isWanted) => {
      const kept = (pages) => pages.map((page) => page.filter((seen) => seen.id === id && isWanted(seen)));
      return [kept(visits.of(role)), visits.everyones.map(kept)];
    };
    const [own, everyones] = where(() => true);
    // What nobody ever sees is kept from nobody by permissions.
    if (!own.some(sees)) return everyones.flat().some(sees) ? ["no"] : ["no", "yes", "disabled"];
    // Each render site is judged alone, and the best counts.
    const sites = [...new Set(own.flat().map(({ site }) => site))].map((site) => where((seen) => seen.site === site));
    const isYes = [[own, everyones], ...sites].some((place) => isUnhindered(...place));
    return [!own.some(uses) && "disabled", isYes && "yes"].filter(Boolean);
  };
}
