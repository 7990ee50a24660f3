import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { FILE_RULES } from "../../engine/policy/config/rule-ids.ts";
import { allFindings } from "../../engine/features/rules/run.ts";
import { openWorkspace } from "../../engine/features/workspace.ts";
import { eslintIn } from "../support/eslint.ts";
import { folderWith } from "../support/on-disk.ts";
import { connect } from "./client.ts";
import { FIRST, VERSIONS } from "./sample-app.ts";

const NAMES = Object.keys(VERSIONS);
const DEFINITIONS = ["rbac-lens.json", "catalog.json", "more.md", "roles.yaml", "roles.ts", "lib/names.ts"];

const step = fc.record({
  action: fc.constantFrom("edit", "edit", "write", "write", "break", "delete", "close", "settle", "ask"),
  name: fc.constantFrom(...NAMES),
  version: fc.nat(),
});

async function act(client, { action, name, version }) {
  const text = VERSIONS[name][version % VERSIONS[name].length];
  if (action === "edit") await client.edit(name, text);
  else if (action === "break") await client.edit(name, `${text.slice(0, version % text.length)}"{`);
  else if (action === "write" || action === "delete") await client.write(name, action === "write" ? text : undefined);
  else if (action === "close" && client.isOpen(name)) await client.close(name);
  else if (action === "settle") await client.settle();
  else if (action === "ask") await client.rpc.sendRequest("rbacLens/tree", { path: [] });
}

/** The diagnostics, and the answers at every token and tag. */
async function answersOf(client, names) {
  const answers = { diagnostics: await client.diagnostics() };
  for (const name of names) {
    const document = client.documentOf(name);
    const whole = { textDocument: { uri: document.uri }, range: { start: document.positionAt(0), end: document.positionAt(1e6) } };
    for (const method of ["codeLens", "inlayHint"])
      answers[`${name} ${method}`] = await client.rpc.sendRequest(`textDocument/${method}`, whole);
    for (const { index } of document.getText().matchAll(/ui:|<\w/g)) {
      const params = { ...whole, position: document.positionAt(index + 1), context: { includeDeclaration: true } };
      for (const method of ["hover", "completion", "references"]) {
        answers[`${name} ${index} ${method}`] = await client.rpc.sendRequest(`textDocument/${method}`, params);
      }
    }
  }
  return answers;
}

function reportedByCheck({ root }) {
  const workspace = openWorkspace();
  return allFindings(workspace.project(`${root}/rbac-lens.json`)).map(({ rule, place, severity, message }) => {
    const { line, column } = workspace.files.lines(place.file).position(place.start);
    return [rule, path.relative(root, place.file), line, column, severity === "error", message];
  });
}

const reportedByEslint = async ({ root }) =>
  (await eslintIn(root).lintFiles(".")).flatMap(({ filePath, messages }) =>
    messages.map(({ ruleId, line, column, severity, message }) => {
      return [ruleId?.replace("rbac-lens/", ""), path.relative(root, filePath), line, column, severity === 2, message];
    }),
  );

test("after any edits, creations and deletions, the server answers as a fresh one does and agrees with check and ESLint", async () => {
  const compared = new Set();
  const property = fc.asyncProperty(fc.array(step, { maxLength: 30, size: "max" }), async (steps) => {
    const used = await connect(FIRST, { bare: true });
    await used.settle();
    for (const one of steps) await act(used, one);

    const files = {};
    for (const name of NAMES) {
      const isBroken = used.text(name).endsWith('"{');
      if (isBroken || (DEFINITIONS.includes(name) && !used.text(name))) await used.edit(name, FIRST[name]);
      if (used.text(name)) files[name] = used.text(name);
    }
    if (files["lib/names.ts"].includes("const B")) await used.edit("lib/names.ts", (files["lib/names.ts"] = FIRST["lib/names.ts"]));
    // Only what is still closed is opened, so that nothing that the server holds is refreshed by the way.
    const fresh = await connect(files, { bare: true });
    for (const client of [used, fresh]) for (const name of Object.keys(files)) if (!client.isOpen(name)) await client.edit(name);

    const answers = await answersOf(used, Object.keys(files));
    expect(answers).toEqual(await answersOf(fresh, Object.keys(files)));

    const pushed = [...answers.diagnostics].flatMap(([name, list]) =>
      list.map(({ code, range: { start }, severity, message }) => [
        code,
        name,
        start.line + 1,
        start.character + 1,
        severity === 1,
        message,
      ]),
    );
    const app = folderWith(files);
    expect(reportedByCheck(app).sort()).toEqual(pushed.sort());
    const linted = await reportedByEslint(app);
    expect(linted.sort()).toEqual(pushed.filter(([rule]) => rule in FILE_RULES));
    for (const [rule] of linted) compared.add(rule);
    for (const client of [used, fresh]) client.stop();
  });
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 25) });
  expect(compared.size).toBeGreaterThan(2);
}, 600_000);
