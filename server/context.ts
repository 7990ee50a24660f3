import { EventEmitter } from "node:events";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import {
  type CancellationToken,
  type ClientCapabilities,
  type Connection,
  type InitializeParams,
  LSPErrorCodes,
  ResponseError,
  type TextDocumentPositionParams,
} from "vscode-languageserver";
import { dirname, isInside } from "../engine/api/files.ts";
import type { Project, Workspace } from "../engine/api/workspace.ts";
import { Background, runSlice } from "./background.ts";
import { CheckerLink, type StartThread } from "./checker/link.ts";
import { DistantFindings } from "./distant-findings.ts";
import { Documents, fileOf } from "./documents.ts";
import { OUTDATED, type Requests, type Settings } from "./protocol.ts";

const PATIENCE_MS = 15;

interface Events {
  start: [];
  stop: [];
  edit: [file: string, before: string];
  save: [file: string];
  close: [file: string];
}

/** A file, and the project that answers for it. */
export interface Target {
  project: Project;
  file: string;
}

/** What the features share. */
export class Context {
  readonly connection: Connection;
  readonly client: ClientCapabilities;
  readonly workspace: Workspace;
  readonly documents: Documents;
  readonly background = new Background(
    (error) => this.report(error),
    () => {
      this.distant.cancel();
      void this.connection.sendNotification(OUTDATED);
    },
  );
  readonly events = new EventEmitter<Events>();
  readonly folders: Set<string>;
  readonly checker: CheckerLink;
  readonly distant: DistantFindings;
  settings: Settings = { inlayHints: true, codeLens: true, leaveToEslint: false, wholeProject: true };

  constructor(
    connection: Connection,
    { capabilities, workspaceFolders, rootUri }: InitializeParams,
    workspace: Workspace,
    startChecker: StartThread,
  ) {
    this.connection = connection;
    this.client = capabilities;
    this.workspace = workspace;
    this.documents = new Documents(workspace, (file, before) => this.events.emit("edit", file, before));
    this.checker = new CheckerLink(startChecker, (error) => this.report(error));
    this.distant = new DistantFindings(this.checker, (error) => this.report(error));
    this.folders = new Set((workspaceFolders?.map(({ uri }) => uri) ?? [rootUri ?? ""]).flatMap((uri) => fileOf(uri) ?? []));
  }

  start(): void {
    this.events.emit("start");
    this.background.restart();
  }

  stop(): void {
    this.events.emit("stop");
    this.background.stop();
    this.distant.cancel();
    this.checker.stop();
    this.workspace.saveCache();
  }

  report(error: unknown): void {
    this.connection.console.error(error instanceof Error ? (error.stack ?? error.message) : String(error));
  }

  /** The projects of the workspace's folders and of the open files. Finding these walks nothing. */
  projects(): Project[] {
    const { workspace } = this;
    const folders = [...this.folders];
    const nearest = new Set([...folders, ...[...this.documents.open.keys()].map(dirname)].map((folder) => workspace.projectAt(folder)));
    return workspace.projects.filter((project) => nearest.has(project) || folders.some((folder) => isInside(folder, project.root)));
  }

  /** Also the projects of a monorepo that no open file belongs to. */
  allProjects(): Project[] {
    const { workspace } = this;
    for (const folder of this.folders) workspace.files.store.query(`configs under ${folder}`, () => workspace.projectsUnder(folder));
    return this.projects();
  }

  /** Notices changes on disk. A watcher may be late, or blind to a folder, so a request looks at its own definitions first. */
  refresh(paths?: Iterable<string>): void {
    if (this.workspace.refresh(paths)) this.background.restart();
  }

  /** The nearest config's project, or for a catalog that lies outside of its project, the one that reads it. */
  target(uri: string): Target | undefined {
    const file = fileOf(uri);
    if (file === undefined) return undefined;
    this.refresh(this.workspace.projectFor(file)?.definitionFiles ?? []);
    const nearest = this.workspace.projectFor(file);
    const reader = nearest?.definitionFiles.has(file) ? nearest : this.projects().find((project) => project.definitionFiles.has(file));
    const project = nearest?.governs(file) ? nearest : (reader ?? nearest);
    return project && { project, file };
  }

  at({ textDocument, position }: TextDocumentPositionParams): (Target & { offset: number }) | undefined {
    const target = this.target(textDocument.uri);
    return target && { ...target, offset: this.documents.offset(target.file, position) };
  }

  /** Does a request's work while other messages are still served. Gives up when it is cancelled or its document is edited. */
  async inSlices(file: string | undefined, cancellation: CancellationToken, step: () => boolean, isUrgent = true): Promise<void> {
    const versionNow = (): number | undefined => this.documents.open.get(file ?? "")?.version;
    const version = versionNow();
    for (;;) {
      if (cancellation.isCancellationRequested) throw new ResponseError(LSPErrorCodes.RequestCancelled, "The request was cancelled.");
      if (versionNow() !== version) throw new ResponseError(LSPErrorCodes.ContentModified, "The document has changed.");
      if (!isUrgent && this.background.isPaused) await sleep(PATIENCE_MS);
      else if (runSlice(step)) await nextTurn();
      else return;
    }
  }

  /** What editors ask for by themselves after each keystroke is not urgent: it waits for a pause in the typing. */
  indexed({ project, file }: Pick<Target, "project"> & { file?: string }, cancellation: CancellationToken, isUrgent = true): Promise<void> {
    return this.inSlices(file, cancellation, () => project.usable && project.index.step() > 0, isUrgent);
  }

  /** Whether the client is our own VS Code extension. */
  get isExtension(): boolean {
    return !!this.client.experimental?.rbacLens;
  }

  onRequest<Method extends keyof Requests>(
    method: Method,
    answer: (params: Parameters<Requests[Method]>[0], cancellation: CancellationToken) => Answer<ReturnType<Requests[Method]>>,
  ): void {
    this.connection.onRequest(method, answer);
  }
}

type Answer<T> = T | null | Promise<T | null>;
