import fc from "fast-check";
import { expect, test } from "vitest";
import { LSPErrorCodes } from "vscode-languageserver";
import { connect } from "./client.ts";
import { FIRST, VERSIONS } from "./sample-app.ts";

const NAMES = Object.keys(VERSIONS);
const PIECES = [
  ..."\"'`()[]{}<>/\\!*:,.|-# \n\ra",
  "\r\n",
  "😀",
  "\uFEFF",
  "\0",
  "ui:",
  "ui:a",
  'hasAccess("',
  "${",
  "</",
  "/*",
  "__proto__",
  '"ui:x", ',
  "<b />",
];
const METHODS = [
  "completion",
  "hover",
  "definition",
  "references",
  "documentHighlight",
  "prepareRename",
  "rename",
  "codeAction",
  "codeLens",
  "inlayHint",
];

const step = fc.record({
  name: fc.constantFrom(...NAMES),
  /** Most edits and requests fall on a token, where the server has work to do. */
  nearToken: fc.boolean(),
  at: fc.nat(400),
  removed: fc.constantFrom(0, 0, 0, 1, 3, 40),
  typed: fc.array(fc.constantFrom(...PIECES), { maxLength: 3 }).map((pieces) => pieces.join("")),
  undone: fc.boolean(),
  beyond: fc.constantFrom(0, 0, 0, 0, 1000),
});

/** Every range and position in an answer lies in the document that it is about. */
function expectInside(client, value, name) {
  if (typeof value !== "object" || !value) return;
  const uri = value.uri ?? value.textDocument?.uri;
  const owner = uri ? client.nameOf(uri) : name;
  const document = client.documentOf(owner);
  if ("character" in value) expect(document.positionAt(document.offsetAt(value)), owner).toEqual(value);
  if (value.start && value.end) expect(document.offsetAt(value.start)).toBeLessThanOrEqual(document.offsetAt(value.end));
  for (const part of Object.values(value)) expectInside(client, part, owner);
}

test("random edits and requests bring no crash, no hang, and no range outside its document", async () => {
  const property = fc.asyncProperty(fc.nat(), fc.array(step, { maxLength: 12, size: "max" }), async (version, steps) => {
    const files = Object.fromEntries(NAMES.map((name, index) => [name, VERSIONS[name][(version >> index) % VERSIONS[name].length]]));
    const client = await connect({ ...files, "lib/names.ts": FIRST["lib/names.ts"] }, { bare: true });
    await client.settle();
    for (const { name, nearToken, at, removed, typed, undone, beyond } of steps) {
      const before = client.text(name);
      const tokens = [...before.matchAll(/ui:/g)];
      const offset = nearToken && tokens.length ? tokens[at % tokens.length].index + (at % 5) : at % (before.length + 1);
      await client.edit(name);
      await client.type(typed, name, offset, offset + removed);
      for (const [file, list] of await client.diagnostics()) expectInside(client, list, file);

      const { line, character } = client.documentOf(name).positionAt(offset);
      const position = { line: line + (at % 2) * beyond, character: character + beyond };
      const params = {
        position,
        range: { start: { line: 0, character: 0 }, end: position },
        context: { diagnostics: [] },
        newName: `ui:n${typed}`,
      };
      for (const method of METHODS) {
        const answer = await client.ask(method, params).catch((error) => {
          if (method !== "rename" || error.code !== LSPErrorCodes.RequestFailed) throw error;
        });
        expectInside(client, answer, name);
      }
      expectInside(
        client,
        await client.rpc.sendRequest("rbacLens/viewAs", { uri: client.uriOf(name), roles: [{ set: "default", role: "user" }] }),
        name,
      );
      expectInside(client, await client.rpc.sendRequest("rbacLens/tree", { path: [] }), name);
      expectInside(client, await client.rpc.sendRequest("workspace/symbol", { query: typed }), name);
      if (undone) await client.edit(name, before);
    }
    client.stop();
    expect(client.faults()).toEqual([]);
  });
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 50) });
}, 600_000);
