import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFINITIONS, who } from "./who.ts";

const COUNT = 5;
const index = fc.nat(COUNT - 1);
const edge = fc.record({ from: index, to: index, token: fc.constantFrom(undefined, ...DEFINITIONS.catalog) });

/** C0 is on the page, and the element is in `home`. */
function appOf(edges, home) {
  const tag = ({ to, token }) => `{${token ? `hasAccess("${token}") && ` : ""}<C${to} />}`;
  const component = (at) =>
    `function C${at}() { return <div>${edges
      .filter(({ from }) => from === at)
      .map(tag)
      .join("")}${at === home ? "<$0X />" : ""}</div>; }`;
  return { "App.tsx": `${Array.from({ length: COUNT }, (_, at) => component(at)).join("\n")}\nexport default () => <C0 />;` };
}

function reached(edges, grants) {
  const seen = new Set([0]);
  for (const at of seen) for (const { from, to, token } of edges) if (from === at && (!token || grants.includes(token))) seen.add(to);
  return seen;
}

test("among components that render each other, a role sees those that a path of its tokens reaches", () => {
  fc.assert(
    fc.property(fc.array(edge, { minLength: 5, maxLength: 10 }), index, (edges, home) => {
      // A component that nothing is seen to render counts as reachable.
      const possible = reached(edges, DEFINITIONS.catalog);
      fc.pre(possible.has(home));
      const used = edges.filter(({ from }) => possible.has(from));
      const expected = Object.values(DEFINITIONS.roles).map((grants) => (reached(used, grants).has(home) ? "yes" : "no"));
      expect(who(appOf(used, home))).toBe(expected.join(" "));
    }),
    { numRuns: 300 },
  );
});

test("thirty components in a row that each render themselves stay within the limits", () => {
  const row = Array.from({ length: 30 }, (_, at) => `const C${at} = (p) => (p.deeper ? <C${at} {...p.inner} /> : <C${at + 1} {...p} />);`);
  const page = 'const C30 = () => <$0X />;\nexport default (p) => hasAccess("ui:edit") && <C0 {...p} />;';
  expect(who({ "App.tsx": `${row.join("\n")}\n${page}` })).toBe("yes yes no");
});
