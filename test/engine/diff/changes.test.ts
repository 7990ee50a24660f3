import fc from "fast-check";
import { expect, test } from "vitest";
import { BUDGET } from "../../../engine/features/diff/affected.ts";
import { accessChanges } from "../../../engine/features/diff/changes.ts";
import { fixture } from "../../support/fixture.ts";

const catalog = ["ui:a", "ui:b"];
const roles = { admin: ["ui"], clerk: ["ui:a"] };
const page = (body) => `export function Page({ mine }) {\n  return <main>${body}</main>;\n}`;
const [A, B] = ['hasAccess("ui:a")', 'hasAccess("ui:b")'];

/** A side is the body of one page, or files. */
function changes(before, after) {
  const [past, now] = [before, after].map(
    (side) => fixture({ catalog, roles, ...(typeof side === "string" ? { "Page.tsx": page(side) } : side) }).project,
  );
  return accessChanges(past, now).roles.flatMap(({ role, gained, lost, shown, hidden, altered }) => [
    ...gained.map((token) => `${role} gains ${token}`),
    ...lost.map((token) => `${role} loses ${token}`),
    ...[...shown, ...hidden, ...altered].map(({ name, before, after }) => `${role} ${name} ${before}>${after}`),
  ]);
}

test("a change of roles lists the tokens, and the outermost elements of each file", () => {
  const files = {
    "Page.tsx": `import { Panel } from "./Panel";\n${page(`{${A} && <div><Panel /></div>}<button disabled={!${A}} />{(${A} || mine) && <Edit />}`)}`,
    "Panel.tsx": "export const Panel = () => <section><p /></section>;",
  };
  expect(changes(files, { ...files, roles: { ...roles, clerk: [] } })).toEqual([
    "clerk loses ui:a",
    "clerk div yes>no",
    "clerk section yes>no",
    "clerk button yes>disabled",
    "clerk Edit yes>depends",
  ]);
});

const link = (index) => `import { C${index} } from "./C${index}";\nexport const C${index + 1} = () => <C${index} />;`;
const DEEP = {
  "C0.tsx": `export const C0 = () => ${A} && <X />;`,
  ...Object.fromEntries(Array.from({ length: 45 }, (_, index) => [`C${index + 1}.tsx`, link(index)])),
  "Page.tsx": `import { C45 } from "./C45";\n${page(`{${B} && <C45 />}`)}`,
};
const user = (check) => `import { Panel } from "./Panel";\n${page(`{${check} && <Panel />}`)}`;
const SHARED = {
  "Panel.tsx": "export const Panel = () => <section />;",
  "Page.tsx": user(A),
  ...Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`Other${index}.tsx`, user(B)])),
};
const REVOKED = { ...roles, clerk: [] };

test("a component is compared alike, however many files stand above it or use it", () => {
  expect(changes(DEEP, { ...DEEP, roles: REVOKED })).toEqual(["clerk loses ui:a"]);
  expect(changes(SHARED, { ...SHARED, roles: REVOKED })).toEqual(["clerk loses ui:a", "clerk Panel yes>no", "clerk section yes>no"]);
});

test.each([
  [DEEP, ["/app/C0.tsx", "render sites"]],
  [SHARED, ["/app/Panel.tsx", "insides"]],
])("where that takes too much work, it says so", (files, shortfall) => {
  const [past, now] = [roles, REVOKED].map((own) => fixture({ catalog, roles: own, ...files }).project);
  expect([...accessChanges(past, now).shortfalls]).toEqual([]);
  expect([...accessChanges(past, now, { ...BUDGET, shared: 1 }).shortfalls]).toContainEqual(shortfall);
});

test("a file whose elements together take too much work is named, also where it is read alone", () => {
  const files = { "Page.tsx": page(`{${A} && <X />}<Y /><Z />`) };
  const [past, now] = [roles, REVOKED].map((own) => fixture({ catalog, roles: own, ...files }).project);
  expect([...accessChanges(past, now, { ...BUDGET, file: 1 }).shortfalls]).toEqual([["/app/Page.tsx", "insides"]]);
});

test("a new token of the catalog is gained by the roles that cover it", () => {
  expect(changes({}, { catalog: [...catalog, "ui:c"] })).toEqual(["admin gains ui:c"]);
});

test("a role that comes or goes lists only guarded elements", () => {
  const files = { "Page.tsx": page(`<h1 />{${A} && <X />}`) };
  expect(changes(files, { ...files, roles: { admin: ["ui"], temp: ["ui:a"] } })).toEqual([
    "temp gains ui:a",
    "temp X no>yes",
    "clerk loses ui:a",
    "clerk X yes>no",
  ]);
});

test.each([
  ["another token", `{${A} && <X />}`, `{${B} && <X />}`, ["clerk X yes>no"]],
  [
    "another token on a gate",
    '<AccessGate resource="ui:a"><X /></AccessGate>',
    '<AccessGate resource="ui:b"><X /></AccessGate>',
    ["clerk X yes>no"],
  ],
  ["a guard that is taken away", `{${B} && <X />}`, "<X />", ["clerk X no>yes"]],
  ["a guard that is taken away, with a new label", `{${B} && <a>Old</a>}`, "<a>New</a>", ["clerk a no>yes"]],
  ["a new guard", "<X />", '<AccessGate resource="ui:b"><X /></AccessGate>', ["clerk X yes>no"]],
  [
    "guards that are swapped",
    `{${A} && <a>One</a>}{${B} && <a>Two</a>}`,
    `{${B} && <a>One</a>}{${A} && <a>Two</a>}`,
    ["clerk a no>yes", "clerk a yes>no"],
  ],
  ["a move out of a guard", `{${B} && <div><X /><Y /></div>}`, `{${B} && <div><Y /></div>}<X />`, ["clerk X no>yes"]],
  ["a new guarded element", "", `{${B} && <X><Y /></X>}`, ["admin X no>yes"]],
  ["a new element in a new gate", "", '<AccessGate resource="ui:b"><X /></AccessGate>', ["admin X no>yes"]],
  ["a removed guarded element", `{${B} && <X />}`, "", ["admin X yes>no"]],
])("%s is a change", (_, before, after, expected) => {
  expect(changes(before, after)).toEqual(expected);
});

const refund = `{${B} && <button onClick={() => go("x")}>Refund</button>}`;
const withComponent = (tag, body) => ({
  "Page.tsx": `import { Refund } from "./Refund";\n${page(tag)}`,
  "Refund.tsx": `export const Refund = () => ${body};`,
});
const button = '<button onClick={() => go("x")}>Refund</button>';

test.each([
  ["reformatting", refund, `\n{${B} && (\n<button\n  onClick={() => go('x')}\n>\n  Refund\n</button>\n)}`],
  ["a new label", refund, refund.replace("Refund", "Pay back")],
  ["another tag", refund, refund.replaceAll("button", "Button")],
  ["a gate in place of &&", refund, `<AccessGate resource="ui:b">${button}</AccessGate>`],
  ["a new wrapper", refund, `{${B} && <div>${button}</div>}`],
  ["new UI inside or outside a guard", `{${B} && <div></div>}`, `<h1 />{${B} && <div><p /></div>}`],
  ["a renamed file", refund, { "other/Screen.tsx": page(refund) }],
  ["an extracted component", refund, withComponent(`{${B} && <Refund />}`, button)],
  ["a component that takes its guard along", refund, withComponent("<Refund />", `${B} && ${button}`)],
  [
    "a guard that moves into its component",
    withComponent(`{${B} && <Refund />}`, button),
    withComponent("<Refund />", `${B} && ${button}`),
  ],
  ["a file that the config leaves out", refund, { "Page.tsx": page(refund), config: { exclude: ["Page.tsx"] } }],
])("%s is no change, either way", (_, one, other) => {
  expect([changes(one, other), changes(other, one)]).toEqual([[], []]);
});

test("shuffling elements among files adds nothing to a change of roles", () => {
  const piece = fc.tuple(fc.constantFrom("true", A, B, `!${A}`), fc.constantFrom("<X />", "<a>One</a>", "<a>Two</a>", "<p><X /></p>"));
  const placed = fc.array(fc.tuple(piece, fc.nat(2), fc.nat(2), fc.nat()), { maxLength: 8 });
  const filesOf = (list, side) =>
    Object.fromEntries(
      [0, 1, 2].map((file) => [
        `${file}.tsx`,
        page(
          list
            .filter((row) => row[side] === file)
            .map(([[guard, tag]]) => `{${guard} && ${tag}}`)
            .join(""),
        ),
      ]),
    );
  fc.assert(
    fc.property(placed, fc.subarray(catalog), (list, clerk) => {
      const [before, after] = [
        filesOf(list, 1),
        filesOf(
          list.toSorted((a, b) => a[3] - b[3]),
          2,
        ),
      ];
      const edit = { roles: { ...roles, clerk } };
      expect(changes(before, { ...after, ...edit }).sort()).toEqual(changes(before, { ...before, ...edit }).sort());
    }),
    { numRuns: 200 },
  );
});
