import { groupBy } from "../../base/memo.ts";
import { type Place, startOf } from "../../base/place.ts";
import { counted } from "../../base/wording.ts";
import { basename, extensionOf, isInside, isTemplate, relativePath } from "../../files/paths.ts";
import { escapeRegExp } from "../../files/words.ts";
import { SourceScope } from "../../policy/config/source-scope.ts";
import type { Check } from "../../policy/config/types.ts";
import type { Project } from "../../project/project.ts";
import { isGenerated, textFilesUnder } from "./text-files.ts";

/** Something that a run did not look at, and that its reader may think it did. */
export interface Omission {
  message: string;
  place?: Place;
}

const HOLDS_NO_CODE = /^(|\.(json\w*|ya?ml|toml|[ct]sv|s?css|less))$/;

/** A name of one plain word, such as `can`, counts only where it is used as a check would be. */
function patternOf({ kind, tail }: Check): string[] {
  const name = tail.at(-1)?.replace("()", "") ?? "";
  if (kind === "property" || kind === "object" || !/^[\w$-]+$/.test(name)) return [];
  const word = escapeRegExp(name);
  if (/.[A-Z_-]/.test(name)) return [`(?<![\\w$])${word}(?![\\w$])`];
  return [kind === "element" ? `<${word}[\\s/>]` : `(?<![\\w$])${word}\\s*[("'=][\\s{["']*[\\w$]`];
}

/** The files that name a check and were not read, by their kind. What the config leaves out counts only when no check is left. */
function unreadKinds(project: Project, isWanted: (file: string) => boolean): Omission[] {
  const { files, modules, root, config } = project;
  const patterns = new Set(config.sets.flatMap(({ checks }) => checks.flatMap(patternOf)));
  if (!patterns.size) return [];
  const naming = new RegExp([...patterns].join("|"));
  const scope = new SourceScope(modules, config);
  const isRead = (file: string): boolean => modules.languages.reads(file) && !(isTemplate(file) && modules.languages.of(file)?.unreadText);
  const hasNoChecks = !project.uses().length;
  const unread = textFilesUnder(root, project).flatMap((file) => {
    if (!hasNoChecks && !scope.covers(file)) return [];
    const isLeftOut = !isRead(file) || (hasNoChecks && !project.governs(file));
    if (!isLeftOut || !isWanted(file) || HOLDS_NO_CODE.test(extensionOf(file)) || project.definitionFiles.has(file)) return [];
    const text = modules.languages.of(file)?.unreadText?.(file, files.text(file)) ?? files.text(file);
    const start = text.search(naming);
    return start < 0 || isGenerated(file, project) ? [] : { file, start, end: start };
  });
  return [...groupBy(unread, ({ file }) => extensionOf(file))].map(([kind, places]) => {
    const [them, are] = places.length > 1 ? ["them", "name a check, but were"] : ["it", "names a check, but was"];
    const cause = isRead(places[0]!.file)
      ? `"include" or "exclude" leaves ${them} out.`
      : `rbac-lens does not read this kind. List ${them} under "exclude" to silence this.`;
    return { message: `${counted(places.length, `${kind} file`)} ${are} not read: ${cause}`, place: places[0] };
  });
}

function whyUnmatched(path: string, { files, modules }: Project): string {
  if (files.kind(path) === "folder") return "it holds no source file that the config takes";
  return modules.languages.reads(path)
    ? '"include", "exclude" or git leaves it out'
    : `rbac-lens does not read ${extensionOf(path) || basename(path)} files`;
}

/** What `check` passes over in these projects, or in some paths of theirs. Paths in a message start at `cwd`. */
export function omissionsOf(projects: Project[], paths: string[] | undefined, cwd: string): Omission[] {
  const isWanted = (file: string): boolean => paths?.some((path) => isInside(path, file)) ?? true;
  const idle = projects.filter((project) => project.config.include && !project.sourceFiles().size);
  const read = paths ? projects.flatMap((project) => [...project.sourceFiles(), ...project.definitionFiles]) : [];
  const unmatched = (projects.length ? (paths ?? []) : []).filter((path) => !read.some((file) => isInside(path, file)));
  return [
    ...idle.map(({ configFile }) => ({ place: startOf(configFile), message: '"include" matches no source file.' })),
    ...unmatched.map((path) => ({
      message: `${relativePath(cwd, path) || "."} matches no file that is checked: ${whyUnmatched(path, projects[0]!)}.`,
    })),
    ...projects.flatMap((project) => (idle.includes(project) ? [] : unreadKinds(project, isWanted))),
  ];
}
