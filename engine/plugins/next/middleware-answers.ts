import { answering } from "../../analysis/routes/endings.ts";
import { type CallSite, modelIn } from "../../analysis/routes/models.ts";
import { redirectStop, stopsOfStatus, textOf } from "../../analysis/routes/request/responses.ts";
import { casesOf, failure, refusal, type Stop, under, unread } from "../../analysis/routes/stops.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import { escapeRegExp } from "../../files/words.ts";

/** Without a locale, a last slash or capitals. */
const pageOf = (path: string): string =>
  path
    .toLowerCase()
    .replace(/^\/(\*|[a-z]{2}([-_][a-z]{2,4})?)(?=\/|$)/, "")
    .replace(/(?<=[^/])\*+$/, "")
    .replace(/\/\**$/, "");

/** A whole URL starts with the base path, which a route's path leaves out. */
function withinApp(text: string, { visit }: CallSite): string {
  const { basePath } = visit.request;
  return basePath && `${text}/`.startsWith(`${basePath}/`) ? text.slice(basePath.length) || "/" : text;
}

/** Whether a target, with `*` for what is unknown, may be a path. */
export const mayBe = (target: string, path: string): boolean =>
  new RegExp(
    `^${target
      .replace(/(?<=.)\/$/, "")
      .split("*")
      .map(escapeRegExp)
      .join(".*")}/?$`,
  ).test(path);

/** Given that `from` is rewritten to `target`, and that both end in the same segment: the path that is rewritten to `served`. */
export function sourceOf(served: string, from: string, target: string): string | undefined {
  const last = from.slice(from.lastIndexOf("/"));
  const end = target.lastIndexOf(last);
  const start = end < 0 ? null : new RegExp(`^${target.slice(0, end).split("*").map(escapeRegExp).join("[^/]*")}(?=/|$)`).exec(served);
  return start ? from.slice(0, -last.length) + served.slice(start[0].length) || "/" : undefined;
}

export function rewriteTargetsOf(answer: Value, site: CallSite): string[] {
  const reply = modelIn(answer)?.reply;
  const targets = reply?.kind === "rewrite" ? branchesOf(reply.target) : [];
  return targets.map((target) => withinApp(textOf(target), site).replace(/(?<=[^/])\*$/, ""));
}

/** What an answer of the middleware does to a request for `path`, which is to get the page at `served`. */
export function stopsOfAnswer(value: Value, path: string, served: string, site: CallSite): Stop[] {
  const [{ at }, { frame }] = [value, site];
  const reply = modelIn(value)?.reply;
  const goesOn = served === path ? [] : [failure({ kind: "own answer" }, at)];
  if (!reply) return value.kind === "literal" && !value.value ? goesOn : [unread("what it returns cannot be read", at)];
  if (reply.kind === "next") return goesOn;
  if (reply.kind === "status") {
    // Whatever else middleware answers takes the route's place. Outages and limits on requests are about no visitor.
    const isFailure = reply.status.kind === "literal" && /^(405|413|429|5..)$/.test(String(reply.status.value));
    return isFailure
      ? stopsOfStatus(reply.status, { at, frame })
      : [refusal(reply.status.kind === "literal" ? answering(Number(reply.status.value)) : { kind: "own answer" }, at)];
  }
  return casesOf(reply.target, frame).flatMap(([target, when]) => {
    const text = withinApp(textOf(target), site);
    const isSamePage =
      text !== "*" &&
      pageOf(text) === pageOf(reply.kind === "redirect" ? path : served) &&
      !permissionsIn(target, frame).some((atom) => text.endsWith("/*") && atom);
    if (reply.kind === "redirect")
      return under(when, [isSamePage ? failure({ kind: "move", target: text }, at) : redirectStop(target, at)]);
    if (isSamePage) return [];
    return under(when, [
      text.includes("*") && mayBe(text, served)
        ? unread("it rewrites to a path that is not constant", at)
        : refusal({ kind: "rewrite", target: text }, at),
    ]);
  });
}
