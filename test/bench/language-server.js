import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";

const CAPABILITIES = {
  workspace: { didChangeWatchedFiles: { dynamicRegistration: true } },
  textDocument: { hover: { contentFormat: ["markdown"] }, completion: { completionItem: { labelDetailsSupport: true } } },
};
const LANGUAGES = { tsx: "typescriptreact", jsx: "javascriptreact", js: "javascript", json: "json", vue: "vue" };
const uriOf = (file) => pathToFileURL(file).href;

const running = new Set();
process.on("exit", () => running.forEach((child) => child.kill("SIGKILL")));

/** An editor's side of a language server in another process. */
export class LanguageServer {
  #documents = new Map();

  constructor(program, args, root, { ipc = false, env } = {}) {
    this.root = root;
    this.started = performance.now();
    this.child = spawn(program, args, {
      cwd: root,
      env: { ...process.env, ...env },
      stdio: ["pipe", "pipe", "ignore", ...(ipc ? ["ipc"] : [])],
    });
    running.add(this.child);
    this.rpc = createMessageConnection(new StreamMessageReader(this.child.stdout), new StreamMessageWriter(this.child.stdin));
    this.child.on("exit", () => this.rpc.dispose());
    this.rpc.onRequest((method, params) => (method === "workspace/configuration" ? params.items.map(() => null) : null));
    this.rpc.listen();
  }

  async initialize() {
    const rootUri = uriOf(this.root);
    await this.rpc.sendRequest("initialize", {
      processId: process.pid,
      rootUri,
      workspaceFolders: [{ uri: rootUri, name: "app" }],
      capabilities: CAPABILITIES,
    });
    await this.rpc.sendNotification("initialized", {});
  }

  open(file, text) {
    const textDocument = { uri: uriOf(file), languageId: LANGUAGES[file.split(".").pop()] ?? "typescript", version: 1, text };
    this.#documents.set(file, TextDocument.create(textDocument.uri, "", 1, text));
    return this.rpc.sendNotification("textDocument/didOpen", { textDocument });
  }

  edit(file, start, end, text) {
    const document = this.#documents.get(file);
    const contentChanges = [{ range: { start: document.positionAt(start), end: document.positionAt(end) }, text }];
    TextDocument.update(document, contentChanges, document.version + 1);
    return this.rpc.sendNotification("textDocument/didChange", {
      textDocument: { uri: document.uri, version: document.version },
      contentChanges,
    });
  }

  ask(method, file, offset) {
    const document = this.#documents.get(file);
    return this.rpc.sendRequest(`textDocument/${method}`, { textDocument: { uri: document.uri }, position: document.positionAt(offset) });
  }

  /** Milliseconds of CPU so far, in all threads. Only Linux tells this finely enough. */
  cpu() {
    const tasks = `/proc/${this.child.pid}/task`;
    const nanoseconds = (task) => {
      try {
        return parseInt(fs.readFileSync(`${tasks}/${task}/schedstat`, "utf8"));
      } catch {
        return 0;
      }
    };
    return fs.existsSync(tasks) ? fs.readdirSync(tasks).reduce((sum, task) => sum + nanoseconds(task), 0) / 1e6 : 0;
  }

  /** Peak bytes, on Linux. */
  memory() {
    const status = `/proc/${this.child.pid}/status`;
    return fs.existsSync(status) ? /VmHWM:\s*(\d+)/.exec(fs.readFileSync(status, "utf8"))[1] * 1024 : 0;
  }

  sinceStart() {
    return { wall: performance.now() - this.started, cpu: this.cpu(), memory: this.memory() };
  }

  async timed(work) {
    const [cpu, started] = [this.cpu(), performance.now()];
    await work();
    const wall = performance.now() - started;
    // The kernel adds up a thread's time when the thread stops running.
    await sleep(2);
    return { wall, cpu: this.cpu() - cpu };
  }

  /** Waits until the server has stopped working. */
  async quiet() {
    for (let before = -Infinity; this.cpu() - before > 3; await sleep(process.platform === "linux" ? 400 : 5000)) before = this.cpu();
  }

  async stop() {
    if (this.child.kill("SIGKILL")) await once(this.child, "exit");
    running.delete(this.child);
  }
}
