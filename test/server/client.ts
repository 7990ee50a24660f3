import { PassThrough } from "node:stream";
import { MessageChannel } from "node:worker_threads";
import { onTestFinished } from "vitest";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import { serveChecker } from "../../server/checker/checker.ts";
import { Front } from "../../server/front.ts";
import { serve } from "../../server/server.ts";
import { memoryHost, projectFiles, ROOT } from "../support/fixture.ts";

export const BILLING = {
  catalog: {
    "ui:dashboard": "Opens the Dashboard.",
    "ui:billing": "Opens Billing.",
    "ui:billing:refund": { description: "Shows Refund on an invoice.", aliases: ["ui:billing:refunds"] },
  },
  roles: { admin: ["ui"], finance: ["ui:billing"], support: ["ui:billing", "!ui:billing:refund"], viewer: ["ui:dashboard"] },
};

const CAPABLE = {
  workspace: { workspaceEdit: { documentChanges: true }, didChangeWatchedFiles: { dynamicRegistration: true } },
  textDocument: {
    hover: { contentFormat: ["markdown"] },
    publishDiagnostics: { relatedInformation: true },
    rename: { prepareSupport: true },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } }, isPreferredSupport: true },
  },
};

function checkerOn(host, isStuck) {
  const { port1, port2 } = new MessageChannel();
  if (!isStuck) serveChecker(port2, host);
  return { port: port1, stop: () => port1.close() };
}

/** A real server over streams, on files in memory, with all its threads' work in this thread. `$0` in a file opens it, with the cursor there. */
export async function connect(
  description,
  { capabilities = CAPABLE, root = ROOT, bare = false, folders, isCheckerStuck = false, wrapHost = (host) => host } = {},
) {
  const files = bare ? description : projectFiles(description);
  const disk = new Map(Object.entries(files).map(([name, text]) => [`${root}/${name}`, text.replace("$0", "")]));
  const [up, down] = [new PassThrough(), new PassThrough()];
  const [host, writer, { port1, port2 }] = [wrapHost(memoryHost(disk)), new StreamMessageWriter(down), new MessageChannel()];
  new Front(
    new StreamMessageReader(up),
    (message) => writer.write(message),
    () => port1,
    host,
  );
  const served = serve(port2, () => checkerOn(host, isCheckerStuck), host);
  const rpc = createMessageConnection(new StreamMessageReader(down), new StreamMessageWriter(up));
  const [open, diagnostics, received] = [new Map(), new Map(), []];
  rpc.onRequest((method, params) => void received.push({ method, params }));
  rpc.onNotification((method, params) => {
    received.push({ method, params });
    if (method === "textDocument/publishDiagnostics") diagnostics.set(nameOf(params.uri), params.diagnostics);
  });
  rpc.listen();

  const uriOf = (name) => open.get(name)?.uri ?? URI.file(`${root}/${name}`).toString();
  const nameOf = (uri) => URI.parse(uri).fsPath.slice(root.length + 1);
  const documentOf = (name) => open.get(name) ?? TextDocument.create(uriOf(name), "", 0, disk.get(`${root}/${name}`) ?? "");
  const workspaceFolders = folders?.map((name) => ({ name, uri: uriOf(name) }));
  const initialized = await rpc.sendRequest("initialize", {
    processId: null,
    rootUri: URI.file(root).toString(),
    workspaceFolders,
    capabilities,
  });
  await rpc.sendNotification("initialized", {});
  // Starts the worker's side at once.
  await rpc.sendRequest("rbacLens/status", { uri: "untitled:" });
  const context = await served;
  let cursor;

  const client = {
    rpc,
    context,
    disk,
    received,
    uriOf,
    nameOf,
    documentOf,
    capabilities: initialized.capabilities,
    text: (name = cursor.name) => documentOf(name).getText(),
    slice: (name, range) => documentOf(name).getText(range),
    isOpen: (name) => open.has(name),
    /** Opens a file, or replaces the text of an open one. */
    async edit(name, marked = client.text(name), uri = uriOf(name)) {
      const [text, version] = [marked.replace("$0", ""), (open.get(name)?.version ?? 0) + 1];
      open.set(name, TextDocument.create(uri, "", version, text));
      cursor = { name, offset: Math.max(0, marked.indexOf("$0")) };
      if (version === 1) await rpc.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId: "", version, text } });
      else await rpc.sendNotification("textDocument/didChange", { textDocument: { uri, version }, contentChanges: [{ text }] });
    },
    /** Types at the cursor, or over a range of an open file. */
    type(text, name = cursor.name, start = cursor.offset, end = start) {
      const document = open.get(name);
      const contentChanges = [{ range: { start: document.positionAt(start), end: document.positionAt(end) }, text }];
      cursor = { name, offset: document.offsetAt(contentChanges[0].range.start) + text.length };
      TextDocument.update(document, contentChanges, document.version + 1);
      return rpc.sendNotification("textDocument/didChange", {
        textDocument: { uri: document.uri, version: document.version },
        contentChanges,
      });
    },
    /** Puts the cursor just inside the first place where a file has this text. */
    goTo(name, text) {
      if (!client.text(name).includes(text)) throw new Error(`${name} does not hold ${text}`);
      cursor = { name, offset: client.text(name).indexOf(text) + 1 };
      return client;
    },
    async close(name) {
      const uri = uriOf(name);
      open.delete(name);
      await rpc.sendNotification("textDocument/didClose", { textDocument: { uri } });
    },
    /** Changes a file on disk, or removes it, and reports that as a watcher does. */
    async write(name, text) {
      const type = text === undefined ? 3 : disk.has(`${root}/${name}`) ? 2 : 1;
      if (text === undefined) disk.delete(`${root}/${name}`);
      else disk.set(`${root}/${name}`, typeof text === "string" ? text : JSON.stringify(text));
      await rpc.sendNotification("workspace/didChangeWatchedFiles", { changes: [{ uri: uriOf(name), type }] });
    },
    /** A `textDocument/` request at the cursor. */
    ask(method, more = {}, ...cancellation) {
      const params = { textDocument: { uri: uriOf(cursor.name) }, position: documentOf(cursor.name).positionAt(cursor.offset), ...more };
      return rpc.sendRequest(`textDocument/${method}`, params, ...cancellation);
    },
    /** Waits until the server has nothing left to do, and all that it sent has arrived. */
    async settle() {
      const roundTrip = () => rpc.sendRequest("rbacLens/status", { uri: "untitled:" });
      await roundTrip();
      if (context.checker.isRunning) await context.checker.ask("refresh", { paths: [] });
      await context.background.finish();
      await context.distant.done;
      await roundTrip();
    },
    async diagnostics() {
      await client.settle();
      return new Map([...diagnostics].filter(([, list]) => list.length));
    },
    /** Each finding of a file, as its rule and the text that it marks. */
    async marked(name = cursor.name) {
      return ((await client.diagnostics()).get(name) ?? []).map(({ code, range }) => `${code} ${client.slice(name, range)}`);
    },
    labels: async () => (await client.ask("completion"))?.items.map(({ label }) => label) ?? [],
    /** The file's text after accepting a completion. */
    async accept(label) {
      const item = (await client.ask("completion")).items.find((offered) => offered.label === label);
      return TextDocument.applyEdits(documentOf(cursor.name), [item.textEdit]);
    },
    /** The hover at the cursor, without its links' addresses. */
    hover: async () => (await client.ask("hover"))?.contents.value.replace(/\[((?:`[^`]*`|[^\]])*)\]\(file:[^)]*\)/g, "$1"),
    /** The texts of the files that an edit changes, after it. */
    applied({ documentChanges, changes }) {
      const all = documentChanges?.map(({ textDocument, edits }) => [textDocument.uri, edits]) ?? Object.entries(changes);
      return Object.fromEntries(all.map(([uri, edits]) => [nameOf(uri), TextDocument.applyEdits(documentOf(nameOf(uri)), edits)]));
    },
    /** What the server logged as its own faults. */
    faults: () =>
      received.filter(({ method, params }) => method === "window/logMessage" && params.type === 1).map(({ params }) => params.message),
    silenceWorker: () => port2.removeAllListeners("message"),
    stop() {
      context.stop();
      for (const port of [port1, port2]) port.unref();
    },
  };

  onTestFinished(() => {
    client.stop();
    if (client.faults().length) throw new Error(client.faults()[0]);
  });
  for (const [name, text] of Object.entries(files)) if (text.includes("$0")) await client.edit(name, text);
  return client;
}
