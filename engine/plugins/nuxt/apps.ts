import { sameData } from "../../base/equality.ts";
import { dirname, join, resolvePath } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import { packageOf } from "../../analysis/pages/table.ts";

export interface NuxtApp {
  /** The folder that holds `pages`, `layouts` and `middleware`. */
  source: string;
  basePath?: string;
  /** Its config gives pages middleware in a way that we do not read. */
  unreadConfig?: string;
}

const CONFIGS = ["ts", "js", "mjs", "mts"].map((ending) => `nuxt.config.${ending}`);

function appAt(root: string, { files }: Project): NuxtApp[] {
  const config = CONFIGS.map((name) => join(root, name)).find((file) => files.kind(file) === "file");
  if (!config && !/"nuxt"\s*:/.test(files.text(join(root, "package.json")))) return [];
  const text = config ? files.text(config) : "";
  const setting = (key: string): string | undefined => new RegExp(`\\b${key}:\\s*["'\`]([^"'\`]*)`).exec(text)?.[1];
  const source = [setting("srcDir") ?? "app", "."]
    .map((name) => resolvePath(root, name).replace(/\/$/, ""))
    .find((folder) => files.kind(join(folder, "pages")) === "folder");
  const basePath = /\bapp:\s*\{[^{}]*?\bbaseURL:\s*["'`](\/[^"'`]*)/.exec(text)?.[1];
  return source
    ? [{ source, basePath, unreadConfig: /\b(app)?[mM]iddleware\b/.test(text.replace(/\/\/.*|\/\*[^]*?\*\//g, "")) ? config : undefined }]
    : [];
}

export const nuxtAppsOf = (project: Project): NuxtApp[] =>
  project.store.volatile(
    "apps of Nuxt",
    () => {
      const pages = project.sourceFilesNamed(/\/pages\/.*\.vue$/);
      const folders = new Set(pages.map((file) => dirname(file.replace(/\/pages\/.*/, "/pages"))));
      return [...new Set([...folders].map((folder) => packageOf(join(folder, "pages"), project)))].flatMap((root) => appAt(root, project));
    },
    sameData,
  );
