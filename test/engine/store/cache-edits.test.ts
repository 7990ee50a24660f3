import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCase } from "../../cases/case-file.ts";
import { projectFiles, ROOT } from "../../support/fixture.ts";
import { REPOSITORY, temporaryFolder } from "../../support/on-disk.ts";
import { MANIFEST } from "../routes/next-app.ts";
import { open, QUESTIONS, run } from "./cached-run.ts";
import { START, VERSIONS } from "./versions.ts";

const ALL = Object.keys(QUESTIONS);
const changes = fc.constantFrom(...Object.entries(VERSIONS).flatMap(([name, texts]) => texts.map((text) => ({ [name]: text }))));

test("after any edits, a run with the cache answers as one without it", () => {
  const steps = fc.array(fc.record({ change: changes, asked: fc.shuffledSubarray(ALL) }), { minLength: 4, maxLength: 10 });
  fc.assert(
    fc.property(steps, (all) => {
      const [files, folder] = [projectFiles({ ...MANIFEST, ...START }), temporaryFolder()];
      run(files, ALL, folder);
      for (const { change, asked } of all) expect(run(Object.assign(files, change), asked, folder)).toEqual(run(files, asked));
    }),
    { numRuns: 40 },
  );
});

test("an editor that starts from the cache follows edits, and what it saves with unsaved text misleads nobody", () => {
  const typed = changes.filter((change) => Object.values(change)[0] !== undefined);
  fc.assert(
    fc.property(fc.array(typed, { minLength: 2, maxLength: 6 }), (all) => {
      const [saved, folder] = [projectFiles({ ...MANIFEST, ...START }), temporaryFolder()];
      const [expected, files] = [run(saved, ALL, folder), { ...saved }];
      const { workspace, project } = open(saved, folder);
      for (const change of [{}, ...all]) {
        for (const [name, text] of Object.entries(change)) workspace.setText(`${ROOT}/${name}`, (files[name] = text));
        expect(Object.fromEntries(ALL.map((question) => [question, QUESTIONS[question](project)]))).toEqual(run(files, ALL));
        workspace.saveCache();
      }
      expect(run(files, ALL, folder)).toEqual(run(files, ALL));
      expect(run(saved, ALL, folder)).toEqual(expected);
    }),
    { numRuns: 20 },
  );
});

const FOLDER = path.join(REPOSITORY, "test/cases");
const MAX_TEXT = 10_000;
const CASES = fs
  .readdirSync(FOLDER, { recursive: true })
  .filter((name) => name.endsWith(".case") && !/^(caps|generated)/.test(name))
  .sort()
  .map((name) => [name, parseCase(fs.readFileSync(path.join(FOLDER, name), "utf8")).files])
  .filter(([, files]) => files["rbac-lens.json"] && Object.keys(files).length > 4 && Object.values(files).join().length < MAX_TEXT);

const EDITS = [
  () => undefined,
  (text) => `\n${text}`,
  (text) => text.replace(/ui:orders(:\w+)?/g, "ui:stock:adjust"),
  (text) => text.replace(/\(!/g, "(").replace(/ && </g, " || <"),
  (text) => text.replace(/\bexport (default )?/, ""),
];

// They bring every plugin, and any of those may keep something that it has read.
test("so it does when each file of a case is changed in turn", () => {
  for (const [name, files] of fc.sample(fc.constantFrom(...CASES), Number(process.env.SAMPLES ?? 40))) {
    const folder = temporaryFolder();
    const expected = run(files, ALL, folder);
    const edits = fc.sample(fc.constantFrom(...EDITS), { numRuns: Object.keys(files).length, seed: name.length });
    for (const [at, [file, text]] of Object.entries(files).entries()) {
      const edited = { ...files, [file]: edits[at](text) };
      expect(run(edited, ALL, folder), `${name}: ${file}`).toEqual(run(edited, ALL));
    }
    expect(run(files, ALL, folder), name).toEqual(expected);
  }
}, 600_000);
