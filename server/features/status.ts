import { relativePath } from "../../engine/api/files.ts";
import { counted } from "../../engine/api/base.ts";
import type { Target } from "../context.ts";
import { CHANGED, type Status } from "../protocol.ts";
import type { Feature } from "../server.ts";

const NO_CONFIG: Status = {
  config: null,
  state: "no-config",
  detail: "No folder above this file has one, so it is not checked.",
  roles: [],
};

function stateOf({ project, file }: Target): Pick<Status, "state" | "detail"> {
  const { error, sets } = project;
  if (error) {
    const fallback = project.usable ? " The last good version is in use." : "";
    return { state: "broken", detail: `${relativePath(project.root, error.place.file)}: ${error.message}${fallback}` };
  }
  if (!project.governs(file) && !project.definitionFiles.has(file)) {
    return { state: "excluded", detail: "This file is not checked: include, exclude or .gitignore leaves it out." };
  }
  const total = (count: (set: (typeof sets)[number]) => number): number => sets.reduce((sum, set) => sum + count(set), 0);
  return {
    state: "governed",
    detail: `${counted(
      total((set) => set.catalog.tokens.size),
      "token",
    )}, ${counted(
      total((set) => set.roles.size),
      "role",
    )}`,
  };
}

/** Says which config governs a file, and tells the client when what it shows may be out of date. */
export const status: Feature = (context) => {
  const { connection, documents, background, workspace, client } = context;

  context.onRequest("rbacLens/status", ({ uri }) => {
    const target = context.target(uri);
    if (!target) return NO_CONFIG;
    const roles = target.project.sets.flatMap((set) =>
      [...set.roles.values()].map(({ name, description }) => ({ set: set.name, role: name, detail: description ?? "" })),
    );
    return { config: documents.uriOf(target.project.configFile), ...stateOf(target), roles };
  });

  let told: unknown[] = [];
  background.jobs.push(() => {
    const now = [workspace.version, workspace.projects.length, context.settings];
    if (now.every((part, index) => part === told[index]) || !(workspace.projects.length || told[1])) return [];
    told = now;
    if (context.isExtension) void connection.sendNotification(CHANGED);
    // A client that cannot refresh just now will ask again by itself.
    if (client.workspace?.inlayHint?.refreshSupport) connection.sendRequest("workspace/inlayHint/refresh").catch(() => undefined);
    if (client.workspace?.codeLens?.refreshSupport) connection.sendRequest("workspace/codeLens/refresh").catch(() => undefined);
    return [];
  });
};
