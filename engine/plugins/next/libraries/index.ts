import type { Place } from "../../../base/place.ts";
import type { Import } from "../../../syntax/scope.ts";
import { literal, mapChoices, stringIn, type Value } from "../../../eval/value.ts";
import { callable, data, model } from "../models.ts";
import { pathnameOf, urlOf } from "../request.ts";
import { responseClass } from "../responses.ts";
import { clerk } from "./clerk.ts";
import { gatehouse } from "./gatehouse.ts";
import { nextAuth, nextAuthClient, nextAuthMiddleware } from "./next-auth.ts";
import { localeMiddleware, nextHeaders, nextNavigation, nextServer } from "./next.ts";
import { globs } from "./path-tests.ts";
import { nextAuthPermissions } from "./presets.ts";
import { tokenLibrary } from "./sessions.ts";
import { toolkit } from "./toolkit.ts";

/** A package's exports, made at the place that imports them. */
export type Library = (at: Place) => Record<string, Value>;

const LIBRARIES: [specifier: RegExp, library: Library][] = [
  [/^next\/server(\.js)?$/, nextServer],
  [/^next\/headers(\.js)?$/, nextHeaders],
  [/^next\/(navigation|router)(\.js)?$/, nextNavigation],
  [/^(next-intl\/middleware|next-i18n-router|next-international\/middleware)$/, localeMiddleware],
  [/^next-auth(\/next|\/jwt)?$/, nextAuth],
  [/^next-auth\/react$/, nextAuthClient],
  [/^next-auth\/middleware$/, nextAuthMiddleware],
  [/^@clerk\/nextjs(\/server)?$/, clerk],
  [/^@raburski\/next-auth-permissions(\/server)?$/, nextAuthPermissions],
  [/^gatehouse\/next$/, gatehouse],
  [/^(@[^/]+\/)?next-middleware-toolkit$/, toolkit],
  [/^(jose(\/.*)?|jsonwebtoken|jwt-decode|rbac-lens\/eps)$/, tokenLibrary],
  [/^micromatch$/, globs],
];

export function libraryValue({ specifier, name }: Import, at: Place): Value | undefined {
  // Prisma generates its enums, and each member's value is its name.
  if (specifier === "@prisma/client" && /Roles?$/.test(name)) return model(at, {}, (key) => literal(key, at));
  const exported = LIBRARIES.find(([pattern]) => pattern.test(specifier))?.[1](at);
  if (!exported) return undefined;
  if (name !== "*" && Object.hasOwn(exported, name)) return exported[name];
  return name === "*" || name === "default" ? model(at, exported) : undefined;
}

export function globalValue(name: string, at: Place): Value | undefined {
  if (name === "Response") return responseClass(at);
  if (name === "URL")
    return callable(at, ([url], site) => mapChoices(pathnameOf(url ?? data("url", at)), (pathname) => urlOf(pathname, site.at)));
  if (!/^decodeURI(Component)?$/.test(name)) return undefined;
  return callable(at, ([text = data("text", at)], site) =>
    stringIn(text)?.includes("%") ? data(`decoded ${stringIn(text)}`, site.at) : text,
  );
}
