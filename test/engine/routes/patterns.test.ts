import { expect, test } from "vitest";
import { fixedPartsOf, HOLE, Patterns } from "../../../engine/analysis/routes/patterns.ts";

const best = (url: string, ...patterns: string[]) => new Patterns(patterns, (pattern) => pattern).best(url);

test.each([
  ["/orders/:id", ["/orders/7", "/Orders/7/", "/orders/7?tab=1#top", `/orders/${HOLE}`], ["/orders", "/orders/7/edit"]],
  ["/orders/$id", ["/orders/7"], ["/orders"]],
  ["/orders/[id]", ["/orders/7"], ["/orders"]],
  ["/orders/:id?", ["/orders", "/orders/7"], ["/orders/7/8"]],
  ["/{-$lang}/about", ["/about", "/en/about"], ["/en"]],
  ["/en?/about", ["/about", "/en/about"], ["/fr/about"]],
  ["/orders/:id(\\d+)", ["/orders/7"], ["/orders/new"]],
  ["/:kind(a|b)", ["/a"], ["/c"]],
  ["/files/{$name}.json", ["/files/a.json"], ["/files/a.csv"]],
  ["/files/*", ["/files", "/files/a/b"], ["/file"]],
  ["/files/$", ["/files/a/b"], ["/"]],
  ["/files/[...rest]", ["/files/a/b"], ["/files"]],
  ["/files/:rest+", ["/files/a/b"], ["/files"]],
  ["/:rest(.*)*", ["/", "/a/b"], []],
  ["/orders", [], [`/${HOLE}`]],
])("%s", (pattern, taken, left) => {
  expect([...taken, ...left].filter((url) => best(url, pattern))).toEqual(taken);
});

test("the most exact pattern wins, whatever the order", () => {
  const patterns = ["/*", "/orders/*", "/:page", "/orders/:id", "/orders/new", "/orders", "/:lang?/about"];
  expect(["/orders", "/orders/new", "/orders/7", "/orders/7/8", "/about", "/x", "/x/y"].map((url) => best(url, ...patterns))).toEqual([
    ...["/orders", "/orders/new", "/orders/:id", "/orders/*", "/:lang?/about", "/:page", "/*"],
  ]);
});

test("the text around parameters", () => {
  expect(["/", "/a/b", "/a/:id/b", "/a/*"].map(fixedPartsOf)).toEqual([["/"], ["/a/b"], ["/a/", "/b"], ["/a", ""]]);
});
