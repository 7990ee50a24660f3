import { entryPointsOf, permittedAt } from "../../../engine/analysis/routes/permitted.ts";
import { allRoutes, namedAnswers, routesAt, rowsOf } from "../../../engine/analysis/routes/reach.ts";
import { fixture } from "../../support/fixture.ts";

export const PAGE = "export default function Page() { return <main />; }";
export const MANIFEST = { "package.json": { dependencies: { next: "16" } } };

/** The answers for a signed-out visitor, an admin and a member. */
export const [OPEN, SIGNED_IN, ADMIN, GUESTS, UNKNOWN] = ["yes yes yes", "no yes yes", "no yes no", "yes no no", "depends depends depends"];

/** What is permitted to an admin and a member. */
export const [EVERY_ROLE, ADMINS, IN_DOUBT] = ["yes yes", "yes no", "yes depends"];

const IMPORTS = [
  ["next/server", "NextResponse"],
  ["next/navigation", "redirect notFound forbidden useRouter usePathname"],
  ["next/headers", "cookies headers"],
  ["next-auth/jwt", "getToken"],
  ["next-auth", "getServerSession"],
  ["next-auth/react", "useSession"],
  ["jose", "jwtVerify"],
].map(([from, names]) => `import { ${names.replaceAll(" ", ", ")} } from "${from}";`);

/** Code after one line that imports what guards are usually made of. */
export const code = (text) => `${IMPORTS.join(" ")}\n${text}`;

/** Middleware with this body, in which `pathname`, `token` and `away` are at hand. */
export const middleware = (body, matcher?) =>
  code(`export async function middleware(request) {
    const { pathname } = request.nextUrl;
    const token = await getToken({ req: request });
    const away = NextResponse.redirect(new URL("/login", request.url));
    ${body}
  }
  ${matcher ? `export const config = { matcher: ${JSON.stringify(matcher)} };` : ""}`);

const accessesOf = (visitors) =>
  namedAnswers(visitors)
    .map(([, { access }]) => access)
    .join(" ");

/** A Next.js app in memory, with the roles admin and member. `pages` lists App Router pages that hold no guard. */
export function nextApp({ pages = [], ...files }) {
  const app = fixture({
    catalog: ["ui:admin", "ui:home"],
    roles: { admin: ["ui"], member: ["ui:home"] },
    ...MANIFEST,
    ...Object.fromEntries(pages.map((path) => [`app${path === "/" ? "" : path}/page.tsx`, PAGE])),
    ...files,
  });
  return {
    ...app,
    table: () =>
      Object.fromEntries(
        allRoutes(app.project)
          .flatMap(rowsOf)
          .map(([name, visitors]) => [name, accessesOf(visitors)]),
      ),
    permits: () =>
      Object.fromEntries(
        entryPointsOf(app.project).map((entry) => [
          entry.title,
          permittedAt(entry, app.project)
            .map(({ access }) => access)
            .join(" "),
        ]),
      ),
    at: (url) => accessesOf(routesAt(app.project, url)[0]),
    why: (url, visitor) => new Map(namedAnswers(routesAt(app.project, url)[0])).get(visitor).because,
  };
}
