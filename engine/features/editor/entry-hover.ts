import { markOf, type RouteAnswer } from "../../analysis/routes/answers.ts";
import { entryAt } from "../../analysis/routes/permitted.ts";
import { routesIn } from "../../analysis/routes/reach.ts";
import { groupBy } from "../../base/memo.ts";
import { holds } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { type Markup, paragraphs } from "./markup.ts";
import { type RoleLine, roleLines } from "./role-lines.ts";
import type { Hover } from "./token-hover.ts";

/** On a handler's name: whom its checks let in, and what else guards it. */
export function entryHover(project: Project, file: string, offset: number, markup: Markup): Hover | undefined {
  const found = entryAt(project, file, offset);
  const name = found?.entry.name;
  if (!name || !holds(name, offset)) return undefined;
  const { route, entry, title } = found;
  const answers = routesIn(project, file, route)[0]?.entries.find(
    ({ method, at }) => method === entry.method && at.start === entry.at.start,
  );
  if (!answers) return undefined;

  const lineOf = (role: string, answer: RouteAnswer): RoleLine => {
    const { permitted, because, at } = answer;
    const link = at?.file && permitted !== "yes" ? ` · ${markup.link(markup.text(project.files.label(at)), at)}` : "";
    // What else guards it is said once, below.
    return { role, mark: permitted, because: permitted === "yes" ? "" : markup.text(because) + link };
  };
  const bySet = [...groupBy(answers.roles, ({ set }) => set)].map(([set, roles]) =>
    markup.lines([
      ...(project.sets.length > 1 ? [`In ${markup.text(set)}:`] : []),
      roleLines(
        roles.map((answer) => lineOf(answer.role, answer)),
        markup,
      ),
    ]),
  );
  const guests = [lineOf("signed out", answers.signedOut), ...(bySet.length ? [] : [lineOf("signed in", answers.signedIn)])];
  const { besides, at } = answers.roles.find((answer) => markOf(answer) && answer.besides) ?? {};
  const more =
    besides && `Also guarded: ${markup.text(besides)}${at?.file ? ` · ${markup.link(markup.text(project.files.label(at)), at)}` : ""}`;
  return {
    place: name,
    text: paragraphs([
      `Who may ${route.kind === "page" ? "open" : "call"} ${markup.code(title)}`,
      ...bySet,
      roleLines(guests, markup),
      more,
    ]),
  };
}
