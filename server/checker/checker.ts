import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { MessagePort } from "node:worker_threads";
import {
  type CancellationToken,
  createMessageConnection,
  LSPErrorCodes,
  PortMessageReader,
  PortMessageWriter,
  ResponseError,
} from "vscode-languageserver/node";
import { controlLensesIn, routeLensesIn } from "../../engine/api/editor.ts";
import type { Host } from "../../engine/api/files.ts";
import { planInit } from "../../engine/api/init.ts";
import { CacheFolder, openWorkspace } from "../../engine/api/workspace.ts";
import { runSlice } from "../background.ts";
import { type CheckerRequests, FOUND, type Job } from "./protocol.ts";
import { indexing, Survey } from "./survey.ts";

const NAP_MS = 100;
const SAVE_PAUSE_MS = 300_000;

/** The thread for work that reads a whole project. Its steps can take seconds, so it has a workspace of its own and keeps nobody waiting. */
export function serveChecker(port: MessagePort, host?: Host): void {
  const connection = createMessageConnection(new PortMessageReader(port), new PortMessageWriter(port));
  const workspace = openWorkspace({ host, watches: true, cacheOf: CacheFolder.of });
  let nextSave = 0;
  const survey = new Survey(workspace, (found) => {
    void connection.sendNotification(FOUND, found);
    // By the last stage, all that the cache holds has been worked out.
    if (found.stage !== "entries" || performance.now() < nextSave) return;
    workspace.saveCache();
    nextSave = performance.now() + SAVE_PAUSE_MS;
  });
  let open: Job["texts"] = new Map();

  const catchUp = (texts: Job["texts"]): void => {
    workspace.refresh();
    for (const file of new Set([...open.keys(), ...texts.keys()])) workspace.setText(file, texts.get(file));
    open = texts;
  };

  /** Runs work between other requests, and afresh when one of those brings a change. A step that gives "rest" is waiting. */
  async function inSlices<T>(start: () => Generator<unknown, T>, cancellation: CancellationToken): Promise<T> {
    let [steps, version] = [start(), workspace.version];
    let step = { done: false } as IteratorResult<unknown, T>;
    while (!step.done) {
      await (step.value === "rest" ? sleep(NAP_MS) : nextTurn());
      if (cancellation.isCancellationRequested) throw new ResponseError(LSPErrorCodes.RequestCancelled, "The request was cancelled.");
      if (version !== workspace.version) [steps, version] = [start(), workspace.version];
      runSlice(() => !(step = steps.next()).done && step.value !== "rest");
    }
    return step.value;
  }

  const handlers: {
    [Method in keyof CheckerRequests]: (
      params: Parameters<CheckerRequests[Method]>[0],
      cancellation: CancellationToken,
    ) => ReturnType<CheckerRequests[Method]> | Promise<ReturnType<CheckerRequests[Method]>>;
  } = {
    check(job, cancellation) {
      catchUp(job.texts);
      return inSlices(() => survey.steps(job), cancellation);
    },
    lenses({ configFile, file, texts }, cancellation) {
      catchUp(texts);
      return inSlices(function* () {
        const project = workspace.project(configFile);
        yield* indexing(project);
        return [...routeLensesIn(project, file), ...(yield* controlLensesIn(project, file))];
      }, cancellation);
    },
    refresh: ({ paths }) => workspace.refresh(paths),
    plan: ({ root }) => planInit(openWorkspace({ host }), root),
  };
  for (const [method, handler] of Object.entries(handlers)) connection.onRequest(method, handler as never);
  connection.listen();
}
