import { topic } from "../../base/topics.ts";
import { Ignored } from "../../files/git/ignored.ts";
import { basename, foldersUp, isCode, isInside, relativePath, resolvePath } from "../../files/paths.ts";
import { walk } from "../../files/walk.ts";
import { CONFIG_NAME } from "../../policy/config/load.ts";
import type { Project } from "../../project/project.ts";

const DOCS = /\.(md|markdown|txt|rst|adoc|org|tex|pdf|docx?|odt|rtf)$|^(licen[cs]e|readme|changelog|notice|authors)$/i;
const NOT_WRITTEN =
  /\.(a?png|jpe?g|gif|webp|avif|ico|icns|bmp|tiff?|svg|psd|woff2?|[ot]tf|eot|mp[34]|webm|mov|wav|ogg|zip|t?gz|tar|br|7z|[jw]ar|wasm|node|so|dll|dylib|exe|class|pyc|bin|db|sqlite3?|xlsx?|pptx?|map|snap|log|lockb?|sum|tsbuildinfo|sarif|patch|diff|min\.js)$|[-.]lock\.\w+$|^\.eslintcache$/i;
/** They may hold secrets, and never a check. */
const PRIVATE = /^\.env(\.|$)|^\.npmrc$|\.(pem|key|p12|pfx)$/i;
const GENERATED_PATH = /(^|\/)(__generated__|generated)\/|[._](generated|gen|pb)\.\w+$/i;
const GENERATED_NOTICE = /^\W*(\$comment\W+)?[^"'`\n]{0,80}(@generated|\bgenerated (by|from|file|code)|\bauto-?generated|do not edit)/im;
const TEST = /(^|\/)(__\w+__|tests?|spec|e2e|cypress|fixtures|testdata)\/|[._-](\w*test|spec|stories|cy)\.\w+$/;
const NOTICE_REACH = 600;

const TEXT_FILES = topic("text files");

/** The files beneath a folder that people write, in any language, but for docs, vendored code and what another config governs. */
export function textFilesUnder(top: string, { root, files, store }: Project): string[] {
  return store.cached(TEXT_FILES(top), () =>
    walk(files, top, {
      enters: (folder) => isInside(folder, root) || !(/\/(vendor|\.yarn)$/.test(folder) || files.list(folder).has(CONFIG_NAME)),
      takes: (file) => ![DOCS, NOT_WRITTEN, PRIVATE].some((kind) => kind.test(basename(file))),
    }),
  );
}

/** A back end is often beside the project rather than in it, so these are of the whole repository. The project's own come first. */
export function textFilesAround(project: Project): string[] {
  const { root, files } = project;
  return project.store.query("text files around", () => {
    const top = [...foldersUp(root)].find((folder) => files.list(folder).has(".git"));
    const all = textFilesUnder(top && !new Ignored(files, top).hasOnPath(root, true) ? top : root, project);
    const isDoc = (file: string): boolean => /(^|\/)docs?\//i.test(relativePath(isInside(root, file) ? root : top!, file));
    const own = project.sourceFiles();
    return [...own, ...all.filter((file) => !own.has(file) && !isDoc(file) && basename(file) !== CONFIG_NAME)];
  });
}

/** The files that `generate` writes. */
export function outputFiles({ root, config }: Project): string[] {
  const { typescript, markdown, json } = config.generate ?? {};
  return [typescript, markdown, json].flatMap((path) => (path ? resolvePath(root, path) : []));
}

/** Also a file that is no text at all. */
export function isGenerated(file: string, project: Project): boolean {
  const start = project.files.text(file).slice(0, NOTICE_REACH);
  const path = relativePath(project.root, file);
  return (
    outputFiles(project).includes(file) ||
    GENERATED_PATH.test(path) ||
    GENERATED_NOTICE.test(start) ||
    (!isCode(file) && start.includes("\0"))
  );
}

export const isTest = (file: string, { root }: Project): boolean => TEST.test(relativePath(root, file));
