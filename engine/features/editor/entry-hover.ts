import { markOf } from "../../analysis/routes/answers.ts";
import { entryAt, permitsAt } from "../../analysis/routes/permitted.ts";
import { routesIn } from "../../analysis/routes/reach.ts";
import { holds, type Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import type { Markup } from "../explain/markup.ts";
import { audiencesOfGuard } from "../explain/audience.ts";
import { wordsOfChoices } from "../explain/requirement-words.ts";
import { needsOf } from "../../analysis/guards/requirements.ts";
import { doubtLines, verdictLine } from "./role-lines.ts";
import type { Hover } from "./token-hover.ts";
import { nameOfEndpoint } from "../../analysis/calls/endpoints.ts";

const MAX_TOLD = 2;

/** On a handler's name: whom its checks let in, and what else guards it. */
export function entryHover(project: Project, file: string, offset: number, markup: Markup): Hover | undefined {
  const found = entryAt(project, file, offset);
  const name = found?.entry.name;
  if (!name || !holds(name, offset)) return undefined;
  const { route, entry } = found;
  const answers = routesIn(project, file, route)[0]?.entries.find(
    ({ method, at }) => method === entry.method && at.start === entry.at.start,
  );
  if (!answers) return undefined;

  const { files } = project;
  const placed = (text: string, at: Place | undefined): string => markup.text(text) + (at?.file ? ` · ${markup.place(at, files)}` : "");
  const guard = permitsAt(found, project);
  const audiences = audiencesOfGuard(guard);
  const guests = [["signed out", answers.signedOut] as const, ...(audiences.length ? [] : [["signed in", answers.signedIn] as const])];
  const besides = answers.roles.find((answer) => markOf(answer) && answer.besides);
  const lines = [
    markup.strong(nameOfEndpoint(found)),
    ...audiences.flatMap((audience) => verdictLine(audience, "refused to", markup) || []),
    ...doubtLines(guard, audiences, "reach", markup).slice(0, MAX_TOLD),
    ...needsOf(guard)
      .slice(0, MAX_TOLD)
      .map((need) => `Needs ${wordsOfChoices(need, markup)} · ${markup.place(need.choices[0]!.atom.at, files)}`),
    ...guests.map(
      ([who, { access, because, at }]) =>
        `${markup.sign(access)} ${markup.strong(who)}${access === "yes" ? "" : `: ${placed(because, at)}`}`,
    ),
    ...(besides
      ? [placed(besides.access === "no" ? `Also guarded: ${besides.besides}` : "Also guarded by something other than roles", besides.at)]
      : []),
  ];
  return { place: name, text: markup.lines(lines) };
}
