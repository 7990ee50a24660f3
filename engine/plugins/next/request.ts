import { type CallSite, data, type Model, model } from "../../analysis/routes/models.ts";
import type { Origin } from "../../analysis/routes/request/request.ts";
import { readOf } from "../../eval/cells.ts";
import { member } from "../../eval/objects.ts";
import { literal, type Value } from "../../eval/value.ts";

/** The Pages Router's `pathname` is the route as it is listed, with its brackets. */
export function routerOf({ visit, at }: Origin, members: Record<string, Value> = {}): Model {
  return model(at, members, (key) => {
    if (key !== "pathname" && key !== "route") return undefined;
    const [path, open] = [visit.request.path(), visit.request.anyRoute?.()];
    return open ? readOf(open, ["route"], at) : path === undefined ? data("route", at) : literal(path, at);
  });
}

export const pathOfRequest = (request: Value | undefined, { frame, at }: CallSite): Value =>
  request ? member(member(request, "nextUrl", frame), "pathname", frame) : data("path", at);
