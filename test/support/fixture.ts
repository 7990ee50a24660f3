import { fileFindings, allFindings } from "../../engine/features/rules/run.ts";
import { openWorkspace } from "../../engine/features/workspace.ts";

export const ROOT = "/app";

/** A file system in a Map from absolute paths to texts. */
export function memoryHost(texts) {
  return {
    read: (file) => texts.get(file),
    list(folder) {
      const prefix = folder.endsWith("/") ? folder : `${folder}/`;
      const inside = [...texts.keys()].filter((file) => file.startsWith(prefix)).map((file) => file.slice(prefix.length).split("/"));
      return new Map(inside.map(([name, ...deeper]) => [name, deeper.length ? "folder" : "file"]));
    },
    stamp(path) {
      return texts.get(path) ?? `${[...this.list(path)]}`;
    },
  };
}

/**
 * The files of a small project. `catalog`, `roles` and `config` are shorthand for its JSON files; a list as the catalog
 * gets descriptions. Every other key is a path, whose value is text or JSON.
 */
export function projectFiles({ catalog, roles, config, ...files }) {
  const tokens = Array.isArray(catalog) ? Object.fromEntries(catalog.map((token) => [token, `Unlocks ${token}.`])) : catalog;
  const all = {
    "rbac-lens.json": { ...(catalog && { catalog: "catalog.json" }), ...(roles && { roles: "roles.json" }), ...config },
    ...(catalog && { "catalog.json": { tokens } }),
    ...(roles && { "roles.json": { roles } }),
    ...files,
  };
  return Object.fromEntries(
    Object.entries(all).map(([name, value]) => [name, typeof value === "string" ? value : JSON.stringify(value, null, 2)]),
  );
}

/** A project in memory. `$0` in a file marks the cursor. */
export function fixture(description) {
  const texts = new Map();
  let cursor;
  for (const [name, text] of Object.entries(projectFiles(description))) {
    if (text.includes("$0")) cursor = { file: `${ROOT}/${name}`, offset: text.indexOf("$0") };
    texts.set(`${ROOT}/${name}`, text.replace("$0", ""));
  }
  const workspace = openWorkspace({ host: memoryHost(texts), watches: true });
  const project = workspace.project(`${ROOT}/rbac-lens.json`);
  const label = ({ file, start }) => `${file.slice(ROOT.length + 1)}:${workspace.files.lines(file).position(start).line}`;

  return {
    workspace,
    project,
    cursor,
    texts,
    label,
    /** Changes a file on the host, or removes it, and tells the workspace. */
    write(name, text) {
      if (text === undefined) texts.delete(`${ROOT}/${name}`);
      else texts.set(`${ROOT}/${name}`, typeof text === "string" ? text : JSON.stringify(text));
      workspace.changed([`${ROOT}/${name}`]);
    },
    tokens: () => project.uses().map((use) => use.token),
    findings: (rule) => allFindings(project).filter((finding) => !rule || finding.rule === rule),
    findingsIn: (name) => fileFindings(project, `${ROOT}/${name}`),
    messages(rule) {
      return this.findings(rule).map((finding) => finding.message);
    },
    /** The source text that each finding marks. */
    marked(rule) {
      return this.findings(rule).map((finding) => workspace.files.slice(finding.place));
    },
  };
}
