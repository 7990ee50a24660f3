import { transformSync } from "esbuild";
import fc from "fast-check";
import * as react from "react";
import { renderToString } from "react-dom/server";
import * as jsxRuntime from "react/jsx-runtime";
import { expect, test, vi } from "vitest";
import { answersFor } from "../../../engine/analysis/guards/answer.ts";
import { elementsIn } from "../../../engine/analysis/guards/elements.ts";
import * as binding from "../../../runtime/react.tsx";
import { fixture, ROOT } from "../../support/fixture.ts";
import { generatedApp, OTHERS, ROLES, TOKENS } from "./generated-app.ts";

const subsetsOf = (items) => items.reduce((sets, item) => sets.flatMap((set) => [set, [...set, item]]), [[]]);
const WORLDS = subsetsOf(OTHERS).map((holding) => Object.fromEntries(OTHERS.map((name) => [name, holding.includes(name)])));
const EVERY_USER = Object.keys(ROLES).flatMap((role) => subsetsOf(TOKENS).map((grants) => ({ role, grants })));

/** Really runs the app. Gives, for a user and the other conditions, each button on the page and whether it can be used. */
function renderer(files) {
  const outside = { session: { user: {} }, world: {} };
  const redirect = () => {
    throw new Error("redirected");
  };
  const loaded = { react, "react/jsx-runtime": jsxRuntime, "rbac-lens/react": binding, "next/navigation": { redirect }, world: outside };
  const load = (specifier) => {
    const name = specifier.replace(/^[.@]\//, "");
    // The files that a barrel lists load it in turn, so its names are looked up late.
    if (name === "barrel") return new Proxy({}, { get: (_, key) => load(key)[key] });
    if (!loaded[name]) {
      const module = { exports: {} };
      const { code } = transformSync(files[`${name}.tsx`] ?? files[`${name}.ts`], { loader: "tsx", format: "cjs", jsx: "automatic" });
      new Function("module", "require", code)(module, load);
      loaded[name] = module.exports;
    }
    return loaded[name];
  };
  const Root = load("Part0").default;
  return ({ role, grants }, world) => {
    Object.assign(outside.world, world);
    outside.session.user.role = role;
    const html = renderToString(react.createElement(binding.AccessProvider, { grants }, react.createElement(Root)));
    const buttons = new Map();
    for (const [, id, disabled] of html.matchAll(/<button id="(m\d+)"( disabled)?/g)) buttons.set(id, buttons.get(id) || !disabled);
    return buttons;
  };
}

/** The contract's answers, from the rendered pages alone. */
function observer(files) {
  const render = renderer(files);
  const pagesOf = (user) => WORLDS.map((world) => render(user, world));
  const everyones = EVERY_USER.map(pagesOf);
  const byRole = new Map(Object.entries(ROLES).map(([role, grants]) => [role, pagesOf({ role, grants })]));
  return (id, role) => {
    const pages = byRole.get(role);
    const missesNothing = pages.every((page, world) => page.has(id) || everyones.every((theirs) => !theirs[world].has(id)));
    const access = pages.every((page) => !page.has(id)) ? "no" : missesNothing ? "yes" : "depends";
    return { access, missesNothing, isUsable: pages.some((page) => page.get(id)) };
  };
}

test("no answer contradicts what React renders, and few are a needless depends", () => {
  vi.spyOn(console, "error").mockImplementation(() => {}); // React's notes on list keys and nesting.
  const counts = { yes: 0, no: 0, depends: 0, disabled: 0, needless: 0 };
  fc.assert(
    fc.property(generatedApp, (files) => {
      const { project } = fixture({ catalog: TOKENS, roles: ROLES, ...files });
      const observe = observer(files);
      for (const file of Object.keys(files).filter((name) => name.startsWith("Part"))) {
        for (const element of elementsIn(project, `${ROOT}/${file}`).filter(({ name }) => name === "button")) {
          const [id] = /m\d+/.exec(project.files.slice(element.place));
          for (const { role, access, disabled, because } of answersFor(element)) {
            const seen = observe(id, role);
            const about = `${role} and ${id} in ${file}: ${because}`;
            if (access === "no") expect(seen.access, about).toBe("no");
            if (access === "yes") expect(seen.missesNothing, about).toBe(true);
            if (disabled) expect(seen.isUsable, about).toBe(false);
            counts[access === "depends" && seen.access !== "depends" ? "needless" : access]++;
            counts.disabled += Number(disabled);
          }
        }
      }
    }),
    { numRuns: Number(process.env.RUNS ?? 100) },
  );
  const answers = counts.yes + counts.no + counts.depends + counts.needless;
  for (const kind of ["yes", "no", "depends", "disabled"]) expect(counts[kind], kind).toBeGreaterThan(answers / 200);
  expect(counts.needless / answers).toBeLessThan(0.05);
});
