import { expect, test } from "vitest";
import { SHOP } from "../cases/case-file.ts";
import { fixture } from "../support/fixture.ts";

const ROUTER = 'import { Link, Route, Routes } from "react-router";';

test("a link whose guard is past a limit is not reported, and the next one is", () => {
  const slow = `export const Slow = () => <Link to="/stock" hidden={${"[1, 2, 3, 4, 5, 6, 7, 8].some(() => ".repeat(7)}hasAccess("ui:orders")${")".repeat(7)}} />;`;
  const app = fixture({
    ...SHOP,
    "a.tsx": `${ROUTER}\n${slow}`,
    "b.tsx": `${ROUTER}\nexport const Plain = () => <Link to="/stock" />;`,
    "c.tsx": `${ROUTER}\nexport const App = () => <Routes>{hasAccess("ui:stock") && <Route path="/stock" element={<A />} />}</Routes>;`,
  });
  expect(app.findings("no-refused-link").map(({ place }) => app.label(place))).toEqual(["b.tsx:2"]);
});
