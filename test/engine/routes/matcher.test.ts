import { AsyncLocalStorage } from "node:async_hooks";
import { createRequire } from "node:module";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { compileSource, selected } from "../../../engine/plugins/next/matcher.ts";

globalThis.AsyncLocalStorage = AsyncLocalStorage;
const require = createRequire(import.meta.url);
const testing = require("next/experimental/testing/server");
const { MiddlewareConfigInputSchema } = require("next/dist/build/segment-config/middleware/middleware-config");

const selects = (regex, route, app) => selected(regex, [route], app).length === 1;

const word = fc.constantFrom("admin", "Admin", "api", "api-keys", "users", "7", "index", "a.png", "en", "_next");
const piece = fc.oneof(
  word.map((name) => `/${name}`),
  fc.constantFrom("/:id", "/:path*", "/:path+", "/:id?", "/:id(\\d+)", "/(.*)", "(.*)", "/(admin|api)", "{/users}?", ":rest*", "/"),
  fc.constantFrom("/((?!api).*)", "/((?!api/|_next|.*\\..*).*)"),
);
const source = fc.array(piece, { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join(""));
const path = fc.array(word, { maxLength: 3 }).map((words) => `/${words.join("/")}`);
const prefixes = fc.record({ basePath: fc.constantFrom("", "", "/docs"), defaultLocale: fc.constantFrom(undefined, undefined, "en") });

function nextAccepts(matcher) {
  const quiet = vi.spyOn(console, "error").mockImplementation(() => {});
  const { success } = MiddlewareConfigInputSchema.safeParse({ matcher });
  quiet.mockRestore();
  return success;
}

test("a matcher selects the paths that Next.js selects", () => {
  const seen = { true: 0, false: 0 };
  fc.assert(
    fc.property(source, fc.array(path, { minLength: 6 }), prefixes, fc.boolean(), (text, paths, app, takesLocale) => {
      const regex = compileSource(text, app, takesLocale);
      expect(typeof regex !== "string").toBe(nextAccepts(text));
      if (typeof regex === "string") return;
      const config = { matcher: [{ source: text, locale: takesLocale ? undefined : false }] };
      const nextConfig = { basePath: app.basePath, i18n: app.defaultLocale && { locales: ["en"], defaultLocale: "en" } };
      for (const route of paths) {
        const url = `${app.basePath}${app.defaultLocale ? "/en" : ""}${route}`.replace(/(.)\/$/, "$1");
        const expected = testing.unstable_doesMiddlewareMatch({ config, nextConfig, url });
        expect(selects(regex, route, app), `${text} on ${url}`).toBe(expected);
        seen[expected]++;
      }
    }),
    { numRuns: 500 },
  );
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(300);
});

test("any text is compiled or rejected, and rejected whenever Next.js rejects it", () => {
  const noise = fc.string({ unit: fc.constantFrom(..."/:()[]{}?*+\\|.^$!<a1é\n"), maxLength: 12 });
  fc.assert(
    fc.property(noise, path, (text, route) => {
      const regex = compileSource(`/${text}`, { basePath: "" });
      if (typeof regex === "string") return;
      expect(nextAccepts(`/${text}`)).toBe(true);
      expect(selects(regex, route, { basePath: "" })).toBe(
        testing.unstable_doesMiddlewareMatch({ config: { matcher: `/${text}` }, url: route }),
      );
    }),
    { numRuns: 2000 },
  );
});

test("a matcher that backtracks without end is stopped", () => {
  const regex = compileSource("/((?:a+)+b)", { basePath: "" });
  expect(() => selects(regex, `/${"a".repeat(60)}`, { basePath: "" })).toThrow(
    "over the limit of 250 milliseconds for one regular expression",
  );
});
