import { remember } from "../../../base/memo.ts";
import type { Place } from "../../../base/place.ts";
import { readOf } from "../../../eval/cells.ts";
import { truthy } from "../../../eval/conditions.ts";
import { booleanOf, literal, mapChoices, stringIn, type Unknown, type Value } from "../../../eval/value.ts";
import { isIdiom } from "../../../syntax/idioms.ts";
import { callable, data, doubted, type Model, model, modelIn, type CallSite } from "../models.ts";
import { sentValue } from "./visitor.ts";

export type Origin = Pick<CallSite, "visit" | "at">;

/** A whole URL as text, of which only the path is known. */
interface Href extends Unknown {
  pathname: Value;
}

const REQUEST_DATA = /^(json|text|formData|arrayBuffer|blob|body|query|params|signal|geo|on|pipe)$/;

/** The path of a URL in any form. */
export function pathnameOf(url: Value): Value {
  return mapChoices(url, (value) => {
    if (modelIn(value)?.type === "url") return modelIn(value)!.get("pathname")!;
    if ("pathname" in value) return (value as Href).pathname;
    const text = stringIn(value);
    return text === undefined ? value : literal(text.replace(/^https?:\/\/[^/]*|[?#].*/gs, "") || "/", value.at);
  });
}

/** With a `basePath`, the `pathname` leaves out what the whole URL starts with. */
export function urlOf(pathname: Value, at: Place, basePath?: string): Model {
  const based = (path: Value): Value => (path.kind === "literal" ? literal(`${basePath}${path.value}`.replace(/(?<=.)\/$/, ""), at) : path);
  const href: Href = {
    ...data(`url ${at.file} ${at.start}`, at),
    isTruthy: true,
    pathname: basePath ? mapChoices(pathname, based) : pathname,
  };
  const clone = callable(at, (_, site) => urlOf(pathname, site.at, basePath));
  const members: Record<string, Value> = basePath === undefined ? {} : { basePath: literal(basePath, at) };
  return { ...model(at, { ...members, pathname, href, clone }), type: "url" };
}

/** `request.url.includes("/admin")` is a test of the path. */
export function callOnHref(href: Value, name: string, [part]: Value[], { frame }: CallSite): Value | undefined {
  const pathname = "pathname" in href ? (href as Href).pathname : undefined;
  const wanted = stringIn(part);
  if (pathname?.kind !== "literal" || name !== "includes" || !wanted || !/^\/[\w/-]+$/.test(wanted)) return undefined;
  frame.evaluator.semantics.compared?.(pathname, literal(wanted, part!.at));
  return literal(String(pathname.value).includes(wanted), href.at);
}

/** Cookies or headers, read as `get(name)` or as properties. */
export function sentValues(kind: "cookie" | "header", { visit, at }: Origin): Model {
  const text = (name: Value | undefined, site: CallSite): Value =>
    mapChoices(name ?? literal("", at), (key) => {
      const written = stringIn(key) ?? site.frame.evaluator.reading.files.slice(key.at);
      return kind === "header" ? sentValue(kind, written.toLowerCase(), site, null) : sentValue(kind, written, site);
    });
  const get = callable(at, ([name], site) => text(name, site));
  const has = callable(at, ([name], site) => booleanOf(truthy(text(name, site), site.frame), site.at));
  const change = callable(at, () => literal(undefined, at));
  const all = doubted(`${kind}s`, `it depends on the request's ${kind}s`, at);
  const members = { get, has, set: change, delete: change, append: change };
  const other = (key: string): Value => (/^(getAll|toString|entries|forEach)$/.test(key) ? all : sentValue(kind, key, { visit, at }));
  return { ...model(at, members, other), type: "request", rest: () => all };
}

export function requestOf(pathname: Value, method: () => Value, origin: Origin): Model {
  const { at, visit } = origin;
  const url = urlOf(pathname, at, visit.request.basePath);
  const members = {
    clone: callable(at, () => request),
    url: url.get("href")!,
    cookies: sentValues("cookie", origin),
    headers: sentValues("header", origin),
  };
  const added = new Map<string, Value>();
  const other = (key: string): Value =>
    remember(added, key, () =>
      key === "method"
        ? method()
        : isIdiom("parsedUrl", key)
          ? url
          : REQUEST_DATA.test(key)
            ? data(key, at)
            : doubted(`request.${key}`, `something else sets the request's \`${key}\``, at),
    );
  const whole = doubted("request", "the request is handed to code that cannot be read", at);
  const request: Model = { ...model(at, members, other), type: "request", rest: () => whole };
  return request;
}

/** A route's parameters are holes in it. */
export function requestedPath({ visit, at }: Origin): Value {
  const open = visit.request.anyRoute?.();
  return open ? readOf(open, ["path"], at) : valueOfPath(visit.request.path(), at);
}

export function valueOfPath(path: string | undefined, at: Place): Value {
  const parts = path?.split(/\/?\[\[.*?\]\]|\[.*?\]|\{.*?\}|:\w+\??|\*\w*/);
  return parts?.length === 1 ? literal(parts[0], at) : { ...data("pathname", at), parts };
}
