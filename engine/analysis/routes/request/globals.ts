import { callable, data } from "../models.ts";
import type { Place } from "../../../base/place.ts";
import { mapChoices, stringIn, type Value } from "../../../eval/value.ts";
import { pathnameOf, urlOf } from "./request.ts";
import { responseClass } from "./responses.ts";

export function globalValue(name: string, at: Place): Value | undefined {
  if (name === "Response") return responseClass(at);
  if (name === "URL")
    return callable(at, ([url], site) => mapChoices(pathnameOf(url ?? data("url", at)), (pathname) => urlOf(pathname, site.at)));
  if (!/^decodeURI(Component)?$/.test(name)) return undefined;
  return callable(at, ([text = data("text", at)], site) =>
    stringIn(text)?.includes("%") ? data(`decoded ${stringIn(text)}`, site.at) : text,
  );
}
