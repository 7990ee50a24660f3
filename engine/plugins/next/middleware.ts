import { basename } from "../../files/paths.ts";
import { Decisions, NEVER } from "../../logic/decisions.ts";
import { FALSE, hasPermissions, not, or, TRUE } from "../../logic/formula.ts";
import { remember } from "../../base/memo.ts";
import { type Place, startOf } from "../../base/place.ts";
import type { Module } from "../../syntax/module.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { literal, type Plain, stringIn, type Value } from "../../eval/value.ts";
import { type CallSite, data, modelIn, thrownIn } from "../../analysis/routes/models.ts";
import { type Barrier, OPEN } from "../../analysis/routes/barrier.ts";
import type { NextApp } from "./apps.ts";
import { methodOf } from "./handlers.ts";
import { type Context, exportOf, placeOfExport, readBarrier, runEntry } from "../../analysis/routes/reader.ts";
import { requestOf } from "../../analysis/routes/request/request.ts";
import { redirectStop, stopsOfStatus, textOf } from "../../analysis/routes/request/responses.ts";
import { Selection } from "./selection.ts";
import { anyStop, casesOf, failure, refusal, type Stop, under, unread } from "../../analysis/routes/stops.ts";
import { isLocale } from "../../analysis/routes/request/words.ts";
import type { Recorder } from "../../base/store.ts";
import { answering } from "../../analysis/routes/endings.ts";
import { LIMITS } from "../../base/limits.ts";

/** A segment that no code names, to stand for any value. */
export const ANY_SEGMENT = "zq9x";

/** A path, or a piece of one, that the middleware holds the request's path against. */
export interface PathTest {
  text: string;
  at: Place;
}

/** Without a locale, a last slash or capitals. */
const pageOf = (path: string): string =>
  path
    .toLowerCase()
    .replace(/^\/(\*|[a-z]{2}([-_][a-z]{2,4})?)(?=\/|$)/, "")
    .replace(/(?<=[^/])\*+$/, "")
    .replace(/\/\**$/, "");

/** The text that a pattern starts with: `/admin` for `/^\/admin(\/|$)/` and for `/admin/:path*`. */
function textOfTest(test: Plain): string | undefined {
  if (test.kind !== "unknown") return stringIn(test);
  const written = test.parts?.[0] ?? test.regex?.source.replace(/^\^/, "").replaceAll("\\/", "/");
  return written?.match(/^(\/[\w-]+(?![\w-]*[?*{]))+/)?.[0];
}

/** An app's middleware file: which paths it is shown, and what it does with each. */
export class Middleware {
  readonly file: string;
  /** Undefined when the file does not parse. */
  readonly selection: Selection | undefined;
  private readonly context: Context & { app: NextApp };
  /** It reads on demand, long after it was made. */
  private readonly record: Recorder;
  private readonly barriers = new Map<string, Barrier>();
  private readonly found = new Map<string, PathTest>();
  private hasSearched = false;
  /** Set once a reading ran into the step limit, which each of hundreds of paths would do again. */
  private tooLarge: Barrier | undefined;

  constructor(file: string, context: Context & { app: NextApp }) {
    this.file = file;
    this.context = context;
    this.record = context.reading.files.store.recorder();
    const module = context.reading.module(file);
    this.selection = module && new Selection(context.app, module);
  }

  selects(path: string): boolean {
    return this.selection?.of(path) !== FALSE;
  }

  /** What happens to a request, the matcher included. */
  barrier(path: string, method: string | undefined): Barrier {
    const selected = this.selection?.of(path) ?? TRUE;
    if (selected === FALSE) return OPEN;
    const { guard, stops } = this.body(path, method);
    return { guard: or(not(selected), guard), stops };
  }

  /** What the function does with a request, if it is shown it. Without a method, any method. */
  body(path: string, method: string | undefined): Barrier {
    return remember(this.barriers, `${method} ${path}`, () => this.read(path, method, 1));
  }

  /** Found by calling it: first with a path that it cannot know, then with a path beneath each one that it asks about. */
  tests(): PathTest[] {
    if (!this.hasSearched) {
      this.hasSearched = true;
      const probe = (path: string): void => void this.read(`${path.replace(/\/$/, "")}/${ANY_SEGMENT}`, "GET", 0, true);
      probe("");
      for (const { text } of this.found.values())
        if (text.startsWith("/") || isLocale(text)) probe(text.startsWith("/") ? text : `/${text}`);
    }
    return [...this.found.values()];
  }

  /** Whether `tests` has stopped short, so that it may treat a URL in a way that no sample shows. */
  get asksTooMuch(): boolean {
    return this.found.size > LIMITS.pathTests;
  }

  private note(a: Plain, b: Plain): void {
    const [subject, test] = stringIn(b)?.includes(ANY_SEGMENT) ? [b, a] : [a, b];
    const text = stringIn(subject)?.includes(ANY_SEGMENT) ? textOfTest(test) : undefined;
    if (text && !text.includes(ANY_SEGMENT) && !this.asksTooMuch) remember(this.found, text, () => ({ text, at: test.at }));
  }

  private read(path: string, method: string | undefined, movesLeft: number, isProbe = false): Barrier {
    if (this.tooLarge) return this.tooLarge;
    let movedTo: string | undefined;
    let isCutShort = false;
    const compared = isProbe ? (a: Plain, b: Plain): void => this.note(a, b) : undefined;
    const stopsIn = (module: Module, site: CallSite): Stop[] => {
      isCutShort = true;
      const stops = this.stopsOf(module, path, method, site);
      isCutShort = false;
      const moves = stops.flatMap(({ ending }) => (ending.kind === "move" ? ending.target : []));
      movedTo = moves.length && new Decisions().of(not(anyStop(stops))) === NEVER ? moves[0] : undefined;
      return movedTo === undefined ? stops : stops.filter(({ ending }) => ending.kind !== "move");
    };
    const barrier = this.record(() => readBarrier(this.file, `${method} ${path}`, { ...this.context, compared }, stopsIn));
    if (isCutShort) return (this.tooLarge = barrier);
    // The visitor comes back at the new address, and is tested there.
    if (movedTo === undefined || !movesLeft) return barrier;
    const locale =
      this.tests()
        .find(({ text }) => isLocale(text.replaceAll("/", "")))
        ?.text.replaceAll("/", "") ?? "en";
    const next = movedTo.replace(/^\/\*/, `/${locale}`).replaceAll("*", "");
    const there = this.selects(next) ? this.read(next, method, movesLeft - 1) : OPEN;
    return {
      guard: {
        kind: "and",
        parts: [barrier.guard, there.guard],
        hasPermissions: hasPermissions(barrier.guard) || hasPermissions(there.guard),
      },
      stops: [...barrier.stops, ...there.stops],
    };
  }

  private stopsOf(module: Module, path: string, method: string | undefined, top: CallSite): Stop[] {
    const name = [basename(this.file).split(".")[0]!, "default"].find((candidate) => exportOf(module, candidate, top));
    if (!name) return [unread("it exports no function that Next.js would run", startOf(this.file))];
    const site = { ...top, at: placeOfExport(module, name) };
    const pathname = this.context.app.trailingSlash ? path.replace(/\/?$/, "/") : path;
    const request = requestOf(literal(pathname, site.at), methodOf(method, site), site);
    const result = runEntry(exportOf(module, name, top)!, [request, data("event", site.at)], site);
    const thrown = thrownIn(result);
    const answered = casesOf(result.value, site.frame).flatMap(([value, when]) => under(when, stopsOfAnswer(value, path, site)));
    return [...thrown, ...under(not(anyStop(thrown)), answered)];
  }
}

function stopsOfAnswer(value: Value, path: string, { frame }: CallSite): Stop[] {
  const { at } = value;
  const reply = modelIn(value)?.reply;
  if (!reply) return value.kind === "literal" && !value.value ? [] : [unread("what it returns cannot be read", at)];
  if (reply.kind === "next") return [];
  if (reply.kind === "status") {
    // Whatever else middleware answers takes the route's place. Outages and limits on requests are about no visitor.
    const isFailure = reply.status.kind === "literal" && /^(405|413|429|5..)$/.test(String(reply.status.value));
    return isFailure
      ? stopsOfStatus(reply.status, { at, frame })
      : [refusal(reply.status.kind === "literal" ? answering(Number(reply.status.value)) : { kind: "own answer" }, at)];
  }
  return casesOf(reply.target, frame).flatMap(([target, when]) => {
    const text = textOf(target);
    const isSamePage =
      text !== "*" && pageOf(text) === pageOf(path) && !permissionsIn(target, frame).some((atom) => text.endsWith("/*") && atom);
    if (reply.kind === "redirect")
      return under(when, [isSamePage ? failure({ kind: "move", target: text }, at) : redirectStop(target, at)]);
    if (isSamePage) return [];
    return under(when, [
      text.includes("*") ? unread("it rewrites to a path that is not constant", at) : refusal({ kind: "rewrite", target: text }, at),
    ]);
  });
}
