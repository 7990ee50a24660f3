import { type Barrier, inSeries, OPEN } from "../../analysis/routes/barrier.ts";
import { runEntry } from "../../analysis/routes/chain.ts";
import { exportOf, placeOfExport } from "../../analysis/routes/exported.ts";
import { type CallSite, data, type Question, thrownIn } from "../../analysis/routes/models.ts";
import { readBarrier } from "../../analysis/routes/reader.ts";
import { requestOf } from "../../analysis/routes/request/request.ts";
import { isLocale } from "../../analysis/routes/request/words.ts";
import { anyStop, casesOf, type Stop, under, unread } from "../../analysis/routes/stops.ts";
import { LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import { type Place, startOf } from "../../base/place.ts";
import type { Recorder, Store } from "../../base/store.ts";
import { literal, type Plain, stringIn } from "../../eval/value.ts";
import { basename } from "../../files/paths.ts";
import { Decisions, NEVER } from "../../logic/decisions.ts";
import { and, anyOf, FALSE, not, or, replacePermissions, TRUE } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import type { NextApp } from "./apps.ts";
import { mayAsk } from "./asking.ts";
import { methodOf } from "./handlers.ts";
import { mayBe, rewriteTargetsOf, sourceOf, stopsOfAnswer } from "./middleware-answers.ts";
import { Selection } from "./selection.ts";

/** A segment that no code names, to stand for any value. */
export const ANY_SEGMENT = "zq9x";

/** A path, or a piece of one, that the middleware holds the request's path against. */
export interface PathTest {
  text: string;
  at: Place;
}

/** One request. `served` is the path of the page that it is to get. */
interface Trial {
  question: Question;
  path: string;
  method: string | undefined;
  served: string;
}

/** What one run of the function comes to. */
interface Run {
  barrier: Barrier;
  /** Set where it sends every visitor to another address. */
  movedTo?: string;
  isCutShort: boolean;
  tests: PathTest[];
  rewrites: string[];
}

/** The text that a pattern starts with: `/admin` for `/^\/admin(\/|$)/` and for `/admin/:path*`. */
function textOfTest(test: Plain): string | undefined {
  if (test.kind !== "unknown") return stringIn(test);
  const written = test.parts?.[0] ?? test.regex?.source.replace(/^\^/, "").replaceAll("\\/", "/");
  return written?.match(/^(\/[\w-]+(?![\w-]*[?*{]))+/)?.[0];
}

function testOf(a: Plain, b: Plain): PathTest[] {
  const [subject, test] = stringIn(b)?.includes(ANY_SEGMENT) ? [b, a] : [a, b];
  const text = stringIn(subject)?.includes(ANY_SEGMENT) ? textOfTest(test) : undefined;
  return text && !text.includes(ANY_SEGMENT) ? [{ text, at: test.at }] : [];
}

/** An app's middleware file: which paths it is shown, and what it does with each. */
export class Middleware {
  readonly file: string;
  /** Undefined when the file does not parse. */
  readonly selection: Selection | undefined;
  private readonly app: NextApp;
  private readonly project: Project;
  private readonly runs: Store;
  /** It reads on demand, long after it was made. */
  private readonly record: Recorder;
  private readonly barriers = new Map<string, Barrier>();
  /** By the path that was asked for. A target has `*` for what is unknown. */
  private readonly rewrites = new Map<string, Set<string>>();
  private readonly found = new Map<string, PathTest>();
  private hasSearched = false;
  /** Set once a reading ran into the step limit, which each of hundreds of paths would do again. */
  private tooLarge: Barrier | undefined;

  /** `runs` is the app's store. A run turns on no other, so all readers of this file share it. */
  constructor(file: string, app: NextApp, project: Project, runs: Store) {
    this.runs = runs;
    this.file = file;
    this.app = app;
    this.project = project;
    this.record = project.store.recorder();
    const module = new Reading(project.modules).module(file);
    this.selection = module && new Selection(app, module);
  }

  get isTooLarge(): boolean {
    return !!this.tooLarge;
  }

  mayAsk(): boolean {
    return mayAsk(this.file, this.project);
  }

  selects(path: string): boolean {
    return this.selection?.of(path) !== FALSE;
  }

  /** What happens to a request for a path that is to get the page at `served`, the matcher included. */
  barrier(question: Question, path: string, method: string | undefined, served = path): Barrier {
    const written = this.selection?.of(path) ?? TRUE;
    if (written === FALSE) return served === path ? OPEN : { guard: FALSE, stops: [] };
    const selected = question === "access" ? written : replacePermissions(written, ({ key, at }) => ({ kind: "other", key, at }));
    const { guard, stops } = this.body(question, path, method, served);
    return { guard: served === path ? or(not(selected), guard) : and(selected, guard), stops };
  }

  /** What happens on the best way to a page: at its own path, or at one that is rewritten to it. */
  towards(question: Question, served: string, method: string | undefined): Barrier {
    const direct = this.barrier(question, served, method);
    if (direct.guard === TRUE || !this.project.mentions.of("rewrite").length) return direct;
    const tested = this.tests().flatMap(({ text }) => (text.startsWith("/") ? text : []));
    // A rewrite that ends in the probe's segment takes all paths beneath it along.
    const moved = [...this.rewrites].flatMap(([path, targets]) =>
      path.endsWith(ANY_SEGMENT) ? [...targets].flatMap((target) => sourceOf(served, path, target) ?? []) : [],
    );
    const paths = [...new Set([...moved, ...tested])];
    const entrances = paths.filter((path) => path !== served && this.rewritesOf(path).some((target) => mayBe(target, served)));
    const all = [...entrances.map((path) => this.barrier(question, path, method, served)), direct];
    return { guard: anyOf(all.map(({ guard }) => guard)), stops: all.flatMap(({ stops }) => stops) };
  }

  /** The paths that a request may be rewritten to. */
  rewritesOf(path: string): string[] {
    if (this.selects(path)) this.body("access", path, "GET");
    return [...(this.rewrites.get(path) ?? [])];
  }

  /** What the function does with a request, if it is shown it. Without a method, any method. */
  body(question: Question, path: string, method: string | undefined, served = path): Barrier {
    const known =
      question === "access" ? this.barriers : this.project.store.volatile(`permits of ${this.file}`, () => new Map<string, Barrier>());
    return remember(known, `${method} ${path} ${served}`, () => this.read({ question, path, method, served }, 1));
  }

  /** Found by calling it: first with a path that it cannot know, then with a path beneath each one that it asks about. */
  tests(): PathTest[] {
    if (!this.hasSearched) {
      this.hasSearched = true;
      const probe = (path: string): void => {
        const beneath = `${path.replace(/\/$/, "")}/${ANY_SEGMENT}`;
        this.read({ question: "access", path: beneath, method: "GET", served: beneath }, 0, true);
      };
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

  private run(trial: Trial, isProbe: boolean): Run {
    const { question, path, method, served } = trial;
    const run: Run = { barrier: OPEN, isCutShort: false, tests: [], rewrites: [] };
    const compared = isProbe ? (a: Plain, b: Plain): void => void run.tests.push(...testOf(a, b)) : undefined;
    const stopsIn = (module: Module, site: CallSite): Stop[] => {
      run.isCutShort = true;
      const stops = this.stopsOf(module, trial, site, run);
      run.isCutShort = false;
      const moves = stops.flatMap(({ ending }) => (ending.kind === "move" ? ending.target : []));
      run.movedTo = moves.length && new Decisions().of(not(anyStop(stops))) === NEVER ? moves[0] : undefined;
      return run.movedTo === undefined ? stops : stops.filter(({ ending }) => ending.kind !== "move");
    };
    const { project, file } = this;
    const request = { kind: "middleware", basePath: this.app.basePath, path: () => undefined, compared } as const;
    const reading = new Reading(project.modules);
    run.barrier = readBarrier({ project, question, request, file, name: `${method} ${path} ${served}`, reading }, stopsIn);
    return run;
  }

  private read(trial: Trial, movesLeft: number, isProbe = false): Barrier {
    const { question, path, served } = trial;
    if (this.tooLarge && question === "access") return this.tooLarge;
    const run = (): Run => this.run(trial, isProbe);
    const { barrier, movedTo, isCutShort, tests, rewrites } =
      question === "access" ? this.record(() => this.runs.query(JSON.stringify([trial, isProbe]), run)) : run();
    for (const test of tests) if (!this.asksTooMuch) remember(this.found, test.text, () => test);
    for (const target of rewrites) remember(this.rewrites, path, () => new Set<string>()).add(target);
    if (isCutShort && question === "access") return (this.tooLarge = barrier);
    // The visitor comes back at the new address, and is tested there.
    if (movedTo === undefined || !movesLeft) return barrier;
    const locale =
      this.tests()
        .find(({ text }) => isLocale(text.replaceAll("/", "")))
        ?.text.replaceAll("/", "") ?? "en";
    const next = movedTo.replace(/^\/\*/, `/${locale}`).replaceAll("*", "");
    const moved = { ...trial, path: next, served: served === path ? next : served };
    return inSeries([barrier, this.selects(next) ? this.read(moved, movesLeft - 1) : OPEN]);
  }

  private stopsOf(module: Module, { question, path, method, served }: Trial, top: CallSite, run: Run): Stop[] {
    const name = [basename(this.file).split(".")[0]!, "default"].find((candidate) => exportOf(module, candidate, top));
    if (!name) return [unread("it exports no function that Next.js would run", startOf(this.file))];
    const site = { ...top, at: placeOfExport(module, name) };
    const pathname = this.app.trailingSlash ? path.replace(/\/?$/, "/") : path;
    const request = requestOf(literal(pathname, site.at), () => methodOf(method, site), site);
    const result = runEntry(exportOf(module, name, top)!, [request, data("event", site.at)], site);
    const thrown = thrownIn(result);
    const cases = casesOf(result.value, site.frame);
    if (question === "access") run.rewrites.push(...cases.flatMap(([value]) => rewriteTargetsOf(value, site)));
    const answered = cases.flatMap(([value, when]) => under(when, stopsOfAnswer(value, path, served, site)));
    return [...thrown, ...under(not(anyStop(thrown)), answered)];
  }
}
