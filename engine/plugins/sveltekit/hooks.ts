// The app's `handle`, which stands before every page and endpoint.
import { type Barrier, OPEN } from "../../analysis/routes/barrier.ts";
import { type Link, stopsOfChain } from "../../analysis/routes/chain.ts";
import { exportOf } from "../../analysis/routes/exported.ts";
import { callable, type CallSite, data, model, type Question } from "../../analysis/routes/models.ts";
import { readBarrier, type StopsOf } from "../../analysis/routes/reader.ts";
import { passing } from "../../analysis/routes/request/responses.ts";
import { stopsOfResponse } from "../../analysis/routes/request/results.ts";
import type { Stop } from "../../analysis/routes/stops.ts";
import { LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import type { Evaluator } from "../../eval/evaluator.ts";
import type { Value } from "../../eval/value.ts";
import type { Project } from "../../project/project.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { mayAsk } from "../next/asking.ts";
import type { Sequence } from "./exports.ts";
import { eventOf, type Target } from "./requests.ts";

interface Asking {
  project: Project;
  question: Question;
}

type Read = Barrier & { holdsForAll: boolean };

/** A file is read once for all routes, unless it looks at where the request goes. */
export function readShared({ project, question }: Asking, target: Target, file: string, stopsFor: (target: Target) => StopsOf): Barrier {
  if (question === "permitted" && !mayAsk(file, project) && project.modules.parses(file)) return OPEN;
  const known = project.store.volatile("SvelteKit's barriers", () => new Map<string, Read>());
  const read = (watched: Target, reading?: Reading): Read => {
    const request = { kind: file === target.app.middleware ? "middleware" : "page", basePath: "", path: () => watched.path } as const;
    let evaluator: Evaluator | undefined;
    const barrier = readBarrier({ project, question, request, file, name: "shared", reading }, (module, site) => {
      ({ evaluator } = site.visit);
      return stopsFor(watched)(module, site);
    });
    const isCostly = question === "access" && (evaluator?.work ?? 0) > LIMITS.stepsPerRoute;
    return { ...barrier, holdsForAll: !watched.hasLooked || isCostly };
  };
  // It is read apart from all else, so that what it costs does not turn on what was asked before.
  const general = remember(known, `${question} ${file}`, () => read({ app: target.app }, new Reading(project.modules)));
  const key = [question, file, target.id, target.path, target.method].join("\n");
  return general.holdsForAll ? general : remember(known, key, () => read({ ...target }));
}

const handlesIn = (handle: Value): Value[] => ("handles" in handle ? (handle as Sequence).handles.flatMap(handlesIn) : [handle]);

function stopsOfHooks(target: Target, module: Module, site: CallSite): Stop[] {
  const [event, handle] = [eventOf(target, site), exportOf(module, "handle", site)];
  const links = (handle ? handlesIn(handle) : []).map((fn): Link<undefined> => ({
    fn,
    args(state, next) {
      const resolve = callable(site.at, (_, there) => ({ ...next(state, there), value: passing(there.at) }));
      return [model(site.at, { event, resolve })];
    },
    judge: stopsOfResponse,
  }));
  return stopsOfChain([...links, { fn: callable(site.at, () => data("answer", site.at)), args: () => [] }], undefined, site);
}

export const throughHooks = (asking: Asking, target: Target): Barrier =>
  target.app.middleware
    ? readShared(asking, target, target.app.middleware, (watched) => (module, site) => stopsOfHooks(watched, module, site))
    : OPEN;
