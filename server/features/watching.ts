import {
  DidChangeWatchedFilesNotification,
  FileChangeType,
  type FileSystemWatcher,
  type WorkspaceFoldersChangeEvent,
} from "vscode-languageserver";
import { CONFIG_NAME } from "../../engine/api/workspace.ts";
import { dirname, foldersUp } from "../../engine/api/files.ts";
import { fileOf } from "../documents.ts";
import type { Feature } from "../server.ts";

/** A token may be used in a file of any language, and a folder that is moved or removed is reported by its own name only. */
const PROJECT_FILES: FileSystemWatcher[] = [{ globPattern: "**/*" }];

const POLL_MS = 1000;
/** In a large project, polling waits this many times as long as it takes. */
const POLL_RATIO = 100;

/** Keeps up with the disk: through the client's watcher where it has one, and by polling where not. */
export const watching: Feature = (context) => {
  const { connection, workspace, background, client, events, folders, checker } = context;
  const canWatch = !!client.workspace?.didChangeWatchedFiles?.dynamicRegistration;
  let isWatched = false;
  let hasAsked = false;
  let timer: NodeJS.Timeout | undefined;

  const watch = (watchers: FileSystemWatcher[]): Promise<unknown> =>
    connection.client.register(DidChangeWatchedFilesNotification.type, { watchers });

  /** The checker reads files that this thread has not, such as a back end's. */
  const askChecker = (paths?: string[]): void => {
    const asking = checker.isRunning ? checker.ask("refresh", { paths }) : Promise.resolve(true);
    asking.then((hasChanged) => hasChanged && background.restart()).catch(() => undefined);
  };

  const poll = (): void => {
    const start = performance.now();
    try {
      context.refresh(isWatched ? workspace.projects.flatMap((project) => [...project.definitionFiles]) : undefined);
      if (!isWatched && checker.isIdle) askChecker();
    } catch (error) {
      context.report(error);
    }
    timer = setTimeout(poll, Math.max(POLL_MS, POLL_RATIO * (performance.now() - start))).unref();
  };

  connection.onDidChangeWatchedFiles(({ changes }) => {
    const unread = changes.flatMap(({ uri }) => fileOf(uri) ?? []).filter((path) => !workspace.files.wasRead(path));
    const inSight = unread.filter((path) => workspace.files.isListed(dirname(path)));
    if (inSight.length) askChecker(inSight);
    const paths = changes.flatMap(({ uri, type }) => {
      const path = fileOf(uri);
      return path === undefined || (type === FileChangeType.Changed && !workspace.files.wasRead(path)) ? [] : path;
    });
    // Build output and node_modules are in folders that were never listed, and must not set anything off.
    const near = paths.filter((path) => workspace.files.isListed(dirname(path)));
    if (near.length) {
      workspace.changed(near);
      background.restart();
    }
    context.refresh(new Set(paths.flatMap((path) => [...foldersUp(path)])));
  });

  background.jobs.push(() => {
    if (canWatch && !hasAsked && context.projects().length) {
      hasAsked = true;
      watch(PROJECT_FILES).then(
        () => {
          isWatched = true;
          context.refresh();
        },
        (error) => context.report(error),
      );
    }
    return [];
  });

  const moveFolders = ({ added, removed }: WorkspaceFoldersChangeEvent): void => {
    for (const { uri } of removed) folders.delete(fileOf(uri) ?? "");
    for (const folder of added.flatMap(({ uri }) => fileOf(uri) ?? [])) folders.add(folder);
    background.restart();
  };

  events.on("start", () => {
    if (client.workspace?.workspaceFolders) connection.workspace.onDidChangeWorkspaceFolders(moveFolders);
    if (canWatch) watch([{ globPattern: `**/${CONFIG_NAME}` }]).catch((error) => context.report(error));
    timer = setTimeout(poll, POLL_MS).unref();
  });
  events.on("stop", () => clearTimeout(timer));
};
