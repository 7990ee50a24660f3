import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { CancellationTokenSource, createMessageConnection, LSPErrorCodes } from "vscode-languageserver/node";
import { BIN, onDisk } from "../support/on-disk.ts";
import { BILLING, connect } from "./client.ts";

const APP = { ...BILLING, "A.ts": 'hasAccess("ui:bil$0ling")' };

/** A project whose indexing takes far longer than one slice of work, however fast the machine is. */
function slowProject(capabilities?) {
  const many = Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`slow/${index}.ts`, 'hasAccess("ui:billing")']));
  const read = [];
  const pause = (file) => read.push(file) && Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  const wrapHost = (host) => ({ ...host, read: (file) => (file.includes("slow/") && pause(file), host.read(file)) });
  return connect({ ...APP, ...many }, { wrapHost, capabilities }).then((client) => ({ client, read }));
}
const references = (client, ...cancellation) => client.ask("references", { context: { includeDeclaration: false } }, ...cancellation);

test("completion and a token's hover do not wait for the index", async () => {
  const { client, read } = await slowProject();
  const all = references(client);
  expect(await client.labels()).toContain("ui:billing");
  expect(await client.hover()).toContain("Opens Billing.");
  expect(read.length).toBeLessThan(200);
  expect((await all).length).toBeGreaterThan(200);
});

test("completion does not wait for a busy worker, in a token or outside any string", async () => {
  const client = await connect(APP);
  await client.settle();
  client.silenceWorker();
  await client.type("l");
  expect(await client.labels()).toContain("ui:billing");
  client.disk.set("/app/catalog.json", '{ "ui:billboard": "Opens it." }');
  expect(await client.labels()).toEqual(["ui:billboard"]);
  expect(await client.goTo("A.ts", "hasAccess").ask("completion")).toBeNull();
});

test("a request that waits for the index can be cancelled, and ends when its document changes", async () => {
  const { client } = await slowProject();
  const source = new CancellationTokenSource();
  const cancelled = references(client, source.token);
  source.cancel();
  await expect(cancelled).rejects.toMatchObject({ code: LSPErrorCodes.RequestCancelled });
  const overtaken = references(client);
  void client.type("x");
  await expect(overtaken).rejects.toMatchObject({ code: LSPErrorCodes.ContentModified });
});

test("indexing shows progress where the client can", async () => {
  const { client } = await slowProject({ window: { workDoneProgress: true } });
  const kinds = [];
  client.rpc.onUnhandledProgress(({ value }) => kinds.push(value.kind));
  await client.settle();
  await expect.poll(() => [...new Set(kinds)], { timeout: 60_000 }).toEqual(["begin", "report", "end"]);
});

test("a client that supports nothing gets nothing that it did not offer to take", async () => {
  const { client } = await slowProject({});
  expect(client.capabilities).toMatchObject({ renameProvider: true, codeActionProvider: false });
  expect(Object.keys(await client.ask("rename", { newName: "ui:money" }))).toEqual(["changes"]);
  expect((await client.ask("completion")).items[0]).not.toHaveProperty("labelDetails");
  await client.settle();
  expect(new Set(client.received.map(({ method }) => method))).toEqual(new Set(["textDocument/publishDiagnostics"]));
  expect(JSON.stringify(client.received)).not.toMatch(/"tags"|"version"/);
});

test("what is not a file is left alone", async () => {
  const client = await connect(BILLING);
  await client.edit("A.ts", 'hasAccess("ui:$0")', "git:/app/A.ts?ref=HEAD");
  expect([await client.labels(), await client.marked()]).toEqual([[], []]);
});

test("rbac-lens lsp --stdio needs no options, refuses requests after shutdown, and exits with 0", async () => {
  const { root } = onDisk({ ...BILLING, "A.ts": 'hasAccess("ui:d")' });
  const server = spawn(process.execPath, [BIN, "lsp", "--stdio"]);
  onTestFinished(() => void server.kill());
  const rpc = createMessageConnection(server.stdout, server.stdin);
  rpc.listen();
  const params = { textDocument: { uri: pathToFileURL(`${root}/A.ts`).href }, position: { line: 0, character: 15 } };
  await expect(rpc.sendRequest("textDocument/completion", params)).rejects.toMatchObject({ code: -32002 });
  await rpc.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });
  await rpc.sendNotification("initialized", {});
  expect((await rpc.sendRequest("textDocument/completion", params)).items[0].label).toBe("ui:dashboard");
  await rpc.sendRequest("shutdown");
  await expect(rpc.sendRequest("textDocument/completion", params)).rejects.toMatchObject({ code: -32600 });
  await rpc.sendNotification("exit");
  expect((await once(server, "exit"))[0]).toBe(0);
});

test("a malformed message gets an error, the server goes on, and it ends with its input", () => {
  const request = (id, method) => JSON.stringify({ jsonrpc: "2.0", id, method });
  const bodies = [
    request(1, "initialize"),
    "{oops",
    request(2, "textDocument/completion"),
    request(3, "unheard/of"),
    request(4, "shutdown"),
  ];
  const input = bodies.map((body) => `Content-Length: ${body.length}\r\n\r\n${body}`).join("");
  const { stdout, status } = spawnSync(process.execPath, [BIN, "lsp", "--stdio"], { input, encoding: "utf8" });
  const answers = stdout
    .split(/Content-Length: \d+/)
    .slice(1)
    .map((body) => JSON.parse(body));
  const codes = Object.fromEntries(answers.map(({ id, error }) => [id, error?.code ?? "fine"]));
  expect(codes).toEqual({ 1: "fine", null: -32700, 2: -32602, 3: -32601, 4: "fine" });
  expect(status).toBe(0);
});
