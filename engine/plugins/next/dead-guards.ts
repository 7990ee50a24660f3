import { ALWAYS, Decisions } from "../../logic/decisions.ts";
import { limitOf } from "../../base/limits.ts";
import { APP_FILE, mayHaveMiddleware } from "./apps.ts";
import { ANY_SEGMENT, type Middleware, type PathTest } from "./middleware.ts";
import { type AppRoutes, appsOf } from "./routes.ts";
import { fixedStartOf, segmentsOf } from "./urls.ts";
import { quote } from "../../base/wording.ts";
import type { RouteFault } from "../../analysis/router.ts";
import type { Project } from "../../project/project.ts";

const LISTED_ROUTES = 3;

export const unusableMiddleware = (project: Project): RouteFault[] =>
  appsOf(project).flatMap(({ app, routes, middleware }) => {
    const stray = app.strayMiddleware.filter(({ file }) => /["']next[-/]|\bmatcher\b/.test(project.files.text(file)));
    const selection = middleware()?.selection;
    // A matcher that is too slow shows only when it is tried.
    selection?.grouped(routes.map(({ path }) => path));
    return [
      ...stray.map(({ file, advice }) => ({
        message: `Next.js does not run this file. ${advice}`,
        place: { file, start: 0, end: project.files.text(file).search(/[\r\n]|$/) },
      })),
      ...(selection?.faults ?? []).map(({ message: fault, at }) => ({ message: fault, place: at })),
    ];
  });

/** Whether the middleware turns away someone at `url` for lying under `path`: with another name for that path, they would pass. */
function guards(middleware: Middleware, url: string, path: string): boolean {
  const beside = path.replace(/[^/]+$/, ANY_SEGMENT) + url.slice(path.length);
  const decisions = new Decisions();
  const isUnread = (atom: { kind: string }): boolean => atom.kind === "unresolved";
  return ["GET", "POST"].some((method) => {
    const [here, there] = [url, beside].map((each) => middleware.body("access", each, method));
    const isOwn = here!.stops.some(
      ({ kind, at }) => kind === "refusal" && !there!.stops.some((other) => other.at.file === at.file && other.at.start === at.start),
    );
    const [passesHere, passesThere] = [here!, there!].map(({ guard }) => decisions.of(guard));
    const isStricter = !decisions.implies(decisions.exists(passesThere!, isUnread), decisions.exists(passesHere!, isUnread));
    return isStricter || (isOwn && passesHere !== ALWAYS && passesThere === ALWAYS);
  });
}

/** Sending a signed-in user away from a sign-in page protects nothing beneath it. */
const protects = (middleware: Middleware, url: string): boolean =>
  new Decisions().of(middleware.body("access", url, "GET").guard, (atom) => (atom.kind === "unresolved" ? undefined : false)) !== ALWAYS;

function deadGuard(app: AppRoutes, middleware: Middleware, { text, at }: PathTest): RouteFault | undefined {
  const path = text.replace(/\/$/, "");
  const beneath = `${path}/${ANY_SEGMENT}`;
  const segments = segmentsOf(path);
  const near = app.routes.filter((route) => fixedStartOf(route).every((segment, index) => (segments[index] ?? segment) === segment));
  const urls = near.flatMap((route) =>
    app
      .samples(route)
      .filter((url) => `${url}/`.startsWith(`${path}/`))
      .map((url) => ({ route, url })),
  );
  const isDead = (url: string): boolean => !middleware.selects(url) && guards(middleware, url, path);
  const dead = urls.filter(({ route, url }) => isDead(url) && (route.path.startsWith(path) || protects(middleware, url)));
  const open = [...new Set(dead.map(({ route }) => route.path))];
  const fix = ` Add ${quote(isDead(path) && !guards(middleware, beneath, path) ? path : `${path}/:path*`)} to config.matcher.`;
  const report = (message: string): RouteFault => ({ message: message + fix, place: at });

  if (open.length) {
    const more = open.length > LISTED_ROUTES ? ` and ${open.length - LISTED_ROUTES} more` : "";
    return report(
      `The middleware guards ${quote(text)}, but its matcher never shows it ${open.slice(0, LISTED_ROUTES).join(", ")}${more}.`,
    );
  }
  if (middleware.selects(beneath) || urls.some(({ url }) => url !== path && middleware.selects(url))) return undefined;
  if (!middleware.selects(path))
    return isDead(path) || isDead(beneath)
      ? report(`The middleware guards ${quote(text)}, but its matcher never selects that path.`)
      : undefined;
  if (!guards(middleware, beneath, path) || !protects(middleware, beneath)) return undefined;
  return report(`The middleware guards ${quote(path)} and everything under it, but its matcher selects only ${quote(path)}.`);
}

export const deadGuards = (project: Project): RouteFault[] => {
  if (!mayHaveMiddleware(project.root, project.sourceFilesNamed(APP_FILE), project.files)) return [];
  const unusable = unusableMiddleware(project);
  const dead = appsOf(project).flatMap((app) => {
    const middleware = app.middleware();
    if (!middleware?.selection?.at || middleware.selection.faults.length) return [];
    return middleware.tests().flatMap((test) => {
      try {
        return (/^\/[^/]/.test(test.text) && deadGuard(app, middleware, test)) || [];
      } catch (error) {
        limitOf(error);
        return [];
      }
    });
  });
  return [...unusable, ...dead];
};
