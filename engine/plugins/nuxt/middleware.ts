import { startOf } from "../../base/place.ts";
import { wordsOf } from "../../base/wording.ts";
import { isCode, isInside, join, moduleNameOf, relativePath } from "../../files/paths.ts";
import { walk } from "../../files/walk.ts";
import { valueOfExport } from "../../eval/bindings.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { list, stringIn, type Value } from "../../eval/value.ts";
import { TRUE } from "../../logic/formula.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { type Admission, ADMITTED, doubtful, inTurn } from "../../analysis/pages/admission.ts";
import { optionOf } from "../../analysis/pages/declarations.ts";
import { eachGuard } from "../../analysis/pages/exits.ts";
import { callsTo } from "../../analysis/pages/registrations.ts";
import type { PageRoute } from "../../analysis/pages/tree.ts";
import { dataAt } from "../../analysis/pages/visits.ts";
import { admissionOfGuards } from "../vue-router/navigation.ts";
import { admissionByGlobalGuards } from "../vue-router/router.ts";
import { componentOptionsOf } from "../vue-router/routes.ts";
import type { NuxtApp } from "./apps.ts";

export const SOURCES = /^(#(app|imports)|nuxt\/app)(\/.*)?$/;

interface Middleware {
  /** As `wordsOf` gives it, so that `myAuth` and `my-auth` are one name. */
  name: string;
  isGlobal: boolean;
  guard(): Value;
}

function middlewareOf({ source }: NuxtApp, near: Frame, flow: Flow): Middleware[] {
  const [{ evaluator, project }, folder] = [flow, join(source, "middleware")];
  const files = project.files.kind(folder) === "folder" ? walk(project.files, folder, { enters: () => true, takes: isCode }).sort() : [];
  const inFiles = files.flatMap((file): Middleware | [] => {
    const [name, module] = [moduleNameOf(relativePath(folder, file)), evaluator.reading.module(file)];
    const guard = (): Value => (module && valueOfExport(module, "default", evaluator)) ?? dataAt(file, startOf(file), near);
    return module && !module.exports.named.has("default") ? [] : { name: wordsOf(name), isGlobal: name.endsWith(".global"), guard };
  });
  const added = callsTo(["addRouteMiddleware"], SOURCES, flow).flatMap(({ node, frame }): Middleware | [] => {
    const [first, second, options] = isInside(source, frame.module.file) ? argumentsOf(node, frame.around(node)) : [];
    const isGlobal = !second || (!!options && truthy(member(options, "global", frame), frame) === TRUE);
    return first ? { name: wordsOf(stringIn(first) ?? ""), isGlobal, guard: () => second ?? first } : [];
  });
  return [...inFiles, ...added];
}

export function admissionByMiddleware(route: PageRoute, app: NuxtApp, visit: Frame, flow: Flow): Admission {
  const all = flow.memos.get(`middleware of ${app.source}`, () => middlewareOf(app, route.frame, flow));
  const run = (chosen: Middleware[]): Admission =>
    admissionOfGuards(
      list(
        chosen.map(({ guard }) => guard()),
        route.at,
      ),
      visit,
      flow,
    );
  if (!route.parent) {
    const configured = app.unreadConfig ? doubtful("middleware that the config adds is not read", startOf(app.unreadConfig)) : ADMITTED;
    return inTurn([run(all.filter(({ isGlobal }) => isGlobal)), admissionByGlobalGuards(route, visit, flow), configured]);
  }
  const options = componentOptionsOf(route);
  const ofVersion2 = options && optionOf(options, "middleware", visit);
  if (ofVersion2) return doubtful("the middleware of Nuxt 2 is not read", ofVersion2.at);
  return eachGuard(member(member(route.options, "meta", visit), "middleware", visit), visit, (given) => {
    if (stringIn(given) === undefined) return admissionOfGuards(given, visit, flow);
    const named = all.findLast(({ name }) => name === wordsOf(stringIn(given)!));
    return named ? run([named]) : doubtful("this middleware is not one of the app's own", given.at);
  });
}
