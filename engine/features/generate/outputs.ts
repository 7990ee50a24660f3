import { placeOfSetting } from "../../policy/config/validate.ts";
import { realPath } from "../../files/disk.ts";
import { parseJson } from "../../files/json.ts";
import { resolvePath } from "../../files/paths.ts";
import { isNew } from "../../base/memo.ts";
import { InputError } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { parseScript } from "../../syntax/parse.ts";
import { quote } from "../../base/wording.ts";
import { jsonFile } from "./json.ts";
import { markdownFile } from "./markdown.ts";
import { replaceableText } from "./overwrite.ts";
import { typescriptFile } from "./typescript.ts";
import { NOTICE, vocabularyOf } from "./vocabulary.ts";

export interface Output {
  file: string;
  text: string;
  /** The file is missing, or has another text. */
  isStale: boolean;
}

const WRITERS = { typescript: typescriptFile, markdown: markdownFile, json: jsonFile };
/** They parse as names, but TypeScript keeps them for its own types. */
const TYPE_WORDS = /^(any|bigint|boolean|never|number|object|string|symbol|undefined|unknown)$/;

function canNameEnum(name: string): boolean {
  if (!/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) || TYPE_WORDS.test(name)) return false;
  try {
    return !!parseScript("name.ts", `export enum ${name} {}`);
  } catch {
    return false;
  }
}

/** The files that the config asks for. Throws an InputError when one of them may not be written. */
export function outputsOf(project: Project): Output[] {
  const { configFile, files } = project;
  const { enumName = "UIResources", ...paths } = project.config.generate ?? {};
  const refuse = (key: string, message: string): never => {
    throw new InputError(message, placeOfSetting(configFile, parseJson(configFile, files.text(configFile)), ["generate", key]));
  };
  if (!canNameEnum(enumName)) refuse("enumName", `${quote(enumName)} cannot be the name of an enum. Try one such as "Permission".`);

  const sets = project.sets.map(vocabularyOf);
  const taken = new Set<string>();
  return (Object.keys(WRITERS) as (keyof typeof WRITERS)[]).flatMap((kind) => {
    const path = paths[kind];
    if (path === undefined) return [];
    const file = resolvePath(project.root, path);
    if (!isNew(taken, realPath(file))) refuse(kind, `Two outputs would go to ${quote(path)}. Give each its own file.`);
    const before = replaceableText(project, file, NOTICE);
    // Git may have checked the file out with CRLF.
    const text = WRITERS[kind](sets, enumName).replaceAll("\n", before?.includes("\r\n") ? "\r\n" : "\n");
    return { file, text, isStale: text !== before };
  });
}
