import { expect, test } from "vitest";
import { capped } from "./capped.ts";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const answers = (files) =>
  capped(files)
    .command("who", "a.jsx:2:2")
    .output.targets[0].roles.map(({ access, because }) => `${access}: ${because}`);
const both = (says) => times(2, () => expect.stringMatching(new RegExp(`^depends: .*${says}`)));

test("a guard past its size gives depends, and names the limit", () => {
  // With every x before every y, the decision diagram doubles with each pair.
  const [first, pairs] = [times(40, (at) => `p.x${at}`), times(40, (at) => `(p.x${at} && (hasAccess("ui:a") ? p.y${at} : p.z${at}))`)];
  const files = { "a.jsx": `export const A = (p) => (${first.join(" || ")}) && (${pairs.join(" || ")}) &&\n<b />;` };
  expect(answers(files)).toEqual(both("over the limit of 50,000 decisions in one guard"));
});

test("so does a component that is rendered in too many places", () => {
  const page = `import { A } from "./a.jsx";\nexport const Page = () => <>${'{hasAccess("ui:a") && <A />}'.repeat(100)}</>;`;
  const files = { "a.jsx": "export const A = () =>\n<b />;", ...Object.fromEntries(times(30, (at) => [`page${at}.jsx`, page])) };
  expect(answers(files)).toEqual(both("over the limit of 2,000 render sites"));
});
