import type { Plugin } from "../../plugin.ts";
import { type CallSite, extended, model, modelIn, type RequestModels, type Run } from "../models.ts";
import type { Place } from "../../../base/place.ts";
import type { Value } from "../../../eval/value.ts";
import type { Project } from "../../../project/project.ts";
import type { Import } from "../../../syntax/scope.ts";
import { credentialsIn, verification } from "./visitor.ts";

function firstOf<T>(plugins: readonly Plugin[], ask: (models: RequestModels) => T | undefined): T | undefined {
  for (const { requests } of plugins) {
    const found = requests && ask(requests);
    if (found) return found;
  }
  return undefined;
}

export const hasModel = (specifier: string, plugins: readonly Plugin[]): boolean =>
  !!firstOf(plugins, ({ packages }) => packages?.some(([pattern]) => pattern.test(specifier)));

export const impliedValue = (name: string, site: CallSite, project: Project): Value | undefined =>
  name in globalThis ? undefined : firstOf(project.modules.plugins, ({ global }) => global?.(name, site, project));

export function importedValue(wanted: Import, at: Place, plugins: readonly Plugin[]): Value | undefined {
  const { specifier, name } = wanted;
  return firstOf(plugins, ({ packages, imported }) => {
    const exported = packages?.find(([pattern]) => pattern.test(specifier))?.[1](at);
    if (!exported) return imported?.(wanted, at);
    if (name !== "*" && Object.hasOwn(exported, name)) return exported[name];
    // `require` gives a function with the other exports as its members.
    if (name === "*" && modelIn(exported.default)) return extended(exported.default, exported, at);
    return name === "*" || name === "default" ? model(at, exported) : undefined;
  });
}

export function methodRun(path: string[], args: () => Value[], site: CallSite): Run | undefined {
  const name = `${path.at(-2) ?? ""}.${path.at(-1)}`;
  // A cookie may hold the session as plain JSON.
  const isSession =
    name === "JSON.parse" &&
    credentialsIn(...args()).some((sent) => sent.kind === "cookie" && /session|token|jwt|auth|user/i.test(sent.name));
  return isSession ? verification(args(), site) : firstOf(site.visit.evaluator.reading.plugins, ({ method }) => method?.(name, args, site));
}
