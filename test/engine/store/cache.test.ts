import fs from "node:fs";
import { expect, test, vi } from "vitest";
import { InputError } from "../../../engine/base/place.ts";
import { decode, encode, NotPlain } from "../../../engine/base/plain-data.ts";
import { Modules } from "../../../engine/syntax/modules.ts";
import { projectFiles, ROOT } from "../../support/fixture.ts";
import { temporaryFolder } from "../../support/on-disk.ts";
import { MENDED_INVOICE, REFUSED_APP, REFUSED_MESSAGE } from "../../support/refused-app.ts";
import { open, run } from "./cached-run.ts";

const FILES = projectFiles({ ...REFUSED_APP, "ui/Other.tsx": 'export const Other = () => hasAccess("ui:billing") && <i />;' });
const ASKED = ["check", "routes"];

/** The files whose trees a run with a filled cache asks for, after a change. */
function parsedAfter(change) {
  const folder = temporaryFolder();
  run(FILES, ASKED, folder);
  const get = vi.spyOn(Modules.prototype, "get").mockClear();
  const answers = run({ ...FILES, ...change }, ASKED, folder);
  const parsed = [...new Set(get.mock.calls.map(([file]) => file.slice(ROOT.length + 1)))].sort();
  expect(answers).toEqual(run({ ...FILES, ...change }, ASKED));
  return { parsed, messages: answers.check.map(({ message }) => message) };
}

test("with nothing changed, nothing is parsed", () => {
  expect(parsedAfter({})).toEqual({ parsed: [], messages: [REFUSED_MESSAGE] });
});

test("an edit or a new file that no other file can see has no other UI parsed", () => {
  expect(parsedAfter({ "ui/Other.tsx": `\n${FILES["ui/Other.tsx"]}` }).parsed).toEqual(["ui/Other.tsx"]);
  expect(parsedAfter({ "ui/New.tsx": FILES["ui/Other.tsx"] }).parsed).toEqual(["ui/New.tsx"]);
});

test("a finding of a rule for the whole app goes with its cause", () => {
  expect(parsedAfter({ "app/Invoice.tsx": MENDED_INVOICE }).messages).toEqual([]);
});

test("an object of flags that a barrel no longer hands on stops being a check", () => {
  const files = projectFiles({
    catalog: ["edit"],
    roles: { admin: ["edit"], guest: [] },
    config: { preset: "exact", checks: [{ object: "flags", from: "./flags.ts" }] },
    "flags.ts": "export const flags = load();",
    "other.ts": "export const flags = load();",
    "barrel.ts": 'export { flags } from "./flags";',
    "Page.tsx": 'import { flags } from "./barrel"; export const Page = () => flags.edit && <b />;',
  });
  const changed = { ...files, "barrel.ts": 'export { flags } from "./other";' };
  const [folder, asked] = [temporaryFolder(), ["uses", "elements"]];
  expect(run(files, asked, folder).uses).toHaveLength(1);
  expect(run(changed, asked, folder)).toEqual({ ...run(changed, asked), uses: [] });
  const { workspace, project } = open(files);
  project.uses();
  workspace.setText(`${ROOT}/barrel.ts`, changed["barrel.ts"]);
  expect(project.uses()).toEqual([]);
});

test("what rests on the last good definitions is not kept", () => {
  const folder = temporaryFolder();
  const { workspace, project } = open(FILES, folder);
  expect(project.usable).toBe(true);
  workspace.setText(`${ROOT}/roles.json`, "{");
  const { store } = project;
  store.cached({ topic: { name: "roles" }, key: "" }, () => project.sets.length);
  store.cached({ topic: { name: "length" }, key: "" }, () => project.files.text(`${ROOT}/roles.json`).length);
  workspace.saveCache();
  expect(fs.readdirSync(folder).filter((name) => /roles|length/.test(name))).toEqual([expect.stringContaining("length")]);
});

test("plain data comes back as it was, and nothing else is taken", () => {
  const names = { nameOf: () => undefined, named: () => undefined };
  const data = {
    odd: [undefined, null, Infinity, NaN, "\n\ud800", { $: ["set", []] }, JSON.parse('{ "__proto__": { "a": 1 } }')],
    nested: new Map([[new Set([1]), { absent: undefined }]]),
    error: new InputError("Broken.", { file: "/a.ts", start: 1, end: 2 }),
  };
  const back = decode(encode(data, names), names);
  expect(back).toStrictEqual(data);
  expect(back.error.place).toEqual(data.error.place);
  for (const other of [() => 1, /a/, new Date(), 1n]) expect(() => encode({ other }, names)).toThrow(NotPlain);
});
