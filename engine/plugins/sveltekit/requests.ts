import { pathWith } from "../../analysis/pages/visits.ts";
import { publicPath } from "../../analysis/router.ts";
import { fixedPartsOf } from "../../analysis/routes/patterns.ts";
import { sessionOrNull } from "../../analysis/routes/request/visitor.ts";
import { callable, type CallSite, data, model, type Model, type PackageModel } from "../../analysis/routes/models.ts";
import { requestOf, sentValues, urlOf } from "../../analysis/routes/request/request.ts";
import { remember } from "../../base/memo.ts";
import { member } from "../../eval/objects.ts";
import { literal, type Value } from "../../eval/value.ts";
import type { KitApp } from "./apps.ts";
import { localsOf } from "./data.ts";

/** Where a request goes. Without `id` and `path`, it may come from any page. */
export interface Target {
  app: KitApp;
  id?: string;
  path?: string;
  method?: string;
  /** Set once some code has asked for the URL or the route. Until then, what it decides holds for every route. */
  hasLooked?: boolean;
}

const current = new WeakMap<CallSite["visit"], Model>();

/** By convention, and with Auth.js and Supabase, the hooks leave the visitor's session there. */
function localsAt(app: KitApp, site: CallSite): Value {
  const { at, frame } = site;
  const locals = localsOf(app, at, frame);
  const session = (): Value => sessionOrNull(site);
  const usual = (key: string): Value | undefined => {
    if (key === "user" || key === "session") return session();
    if (key === "safeGetSession") return callable(at, () => model(at, { user: session(), session: session() }));
    return /^(auth|getSession)$/.test(key) ? callable(at, session, { user: session(), validate: callable(at, session) }) : undefined;
  };
  return { ...model(at, {}, (key) => locals.members!(key) ?? usual(key) ?? member(locals, key, frame)), rest: () => locals };
}

/** The `event` that hooks, `load` functions, actions and handlers are given. */
export function eventOf(target: Target, site: CallSite, more: Record<string, Value> = {}): Model {
  const { at, frame } = site;
  const looking = (make: () => Value) => (): Value => ((target.hasLooked = true), make());
  const pattern = target.path && publicPath(target.app, target.path.replace(/\[\.\.\.[^\]]*\]/g, "[[...rest]]"));
  const path = (): Value => (pattern ? pathWith(fixedPartsOf(pattern), pattern, at, frame) : data("pathname", at));
  const method = (): Value => (target.method ? literal(target.method, at) : data("method", at));
  const members = new Map<string, () => Value>([
    ["url", looking(() => urlOf(path(), at))],
    ["route", looking(() => model(at, { id: target.id === undefined ? data("route", at) : literal(target.id, at) }))],
    ["request", looking(() => requestOf(path(), method, site))],
    ["cookies", () => sentValues("cookie", site)],
    ["locals", () => localsAt(target.app, site)],
  ]);
  const made = new Map<string, Value | undefined>();
  const event: Model = { ...model(at, more, (key) => remember(made, key, () => members.get(key)?.())), type: "request" };
  current.set(site.visit, event);
  return event;
}

/** `$app/server`. A remote function is its last argument. */
export const appServer: PackageModel = (at) => {
  const last = callable(at, (args) => args.at(-1) ?? data("function", at));
  const getRequestEvent = callable(at, (_, { visit }) => current.get(visit) ?? data("event", at));
  return { getRequestEvent, query: { ...last, get: () => last }, command: last, form: last, prerender: last };
};
