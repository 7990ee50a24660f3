import { expect, test } from "vitest";
import { applyEdits } from "../../../engine/base/edits.ts";
import { fixture } from "../../support/fixture.ts";

const config = { checks: [{ call: "may" }, { call: "verdict", allowed: "ok" }] };
const HEAD = 'const may = async (token) => held(token);\nconst mayEdit = () => hasAccess("ui:a");\nexport async function f(res) {\n';

test.each([
  ['if (!may("ui:a")) return;', 'if (!await may("ui:a")) return;'],
  ["if (!mayEdit) return;", "if (!mayEdit()) return;"],
  ['if (!verdict("ui:a")) return;', 'if (!verdict("ui:a").ok) return;'],
  ["if (!mayEdit()) res.sendStatus(403);", "if (!mayEdit()) return res.sendStatus(403);"],
  ['if (!mayEdit()) new Error("no");', 'if (!mayEdit()) throw new Error("no");'],
])("%s has a suggestion that mends it", (wrong, right) => {
  const textOf = (line) => `${HEAD}${line}\nawait db.erase();\n}`;
  const findingsOf = (line) => fixture({ catalog: ["ui:a"], config, "a.ts": textOf(line) }).findings("no-ineffective-check");
  expect(findingsOf(wrong).map(({ suggestions }) => applyEdits(textOf(wrong), suggestions[0].edits))).toEqual([textOf(right)]);
  expect(findingsOf(right)).toEqual([]);
});
