// What the build and the extension's manifest need to know of the template languages.
import { PLUGINS } from "../engine/plugins/index.ts";
import { extensionsOf } from "../engine/syntax/language.ts";
import { parserFileOf } from "../engine/syntax/parsers.ts";

const languages = PLUGINS.flatMap(({ language }) => language ?? []).filter(({ unreadText }) => !unreadText);
const all = (pick) => [...new Set(languages.flatMap((language) => pick(language) ?? []))];

export const LANGUAGES = {
  parsers: all(({ parser }) => parser).map((name) => ({ name, file: parserFileOf(name) })),
  extensions: all(extensionsOf),
  ids: all(({ editor }) => editor?.ids),
  scopes: all(({ editor }) => editor?.scopes),
};
