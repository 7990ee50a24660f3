import { extensionOf } from "../../files/paths.ts";
import type { ast, Node } from "../../syntax/ast.ts";
import { arrowOf, fragmentOf, identifier, inBraces, jsxAttribute, make, pointAt } from "../../syntax/builders.ts";
import { parseScript, type Syntax } from "../../syntax/parse.ts";

/** The tag that stands for a file's markup. Like a package's component, it may do anything with what it is given. */
export const UNREAD = "$$Unread";

const blank = (text: string): string => text.replace(/[^\r\n]/g, " ");

const SAMPLE = /^[ \t]*(`{3,}|~{3,})[^]*?(?:^[ \t]*\1|$(?![^]))|`[^`\n]*`/gm;
const IMPORT = /^[ \t]*import\s+(?:type\s+)?(?:[\w$]+\s*,?\s*)?(?:\*\s*as\s+[\w$]+\s*|\{[\w$\s,]*\}\s*)?from\s*(["'])[^"'\n]+\1/gm;

/** The code samples in a page of docs are not the app's code. */
export const withoutSamples = (file: string, text: string): string => (extensionOf(file) === ".mdx" ? text.replace(SAMPLE, blank) : text);

/** The file with all but its imports blanked, as lines so that it looks like no minified file. */
export function importTextOf(file: string, text: string): string {
  const code = withoutSamples(file, text).replace(/^[ \t]*\/\*[^]*?\*\/|(?<=[\s,{])\/\/.*/gm, blank);
  let kept = "";
  for (const { index, 0: statement } of code.matchAll(IMPORT)) kept += "\n".repeat(index - kept.length) + statement;
  return kept;
}

function elementOf({ local }: ast.ImportDeclarationSpecifier, statement: Node): Node {
  const given = identifier(local.name, pointAt(local.end));
  const attributes = [jsxAttribute("uses", pointAt(local.start), inBraces(given), given)];
  const openingElement = make("JSXOpeningElement", local, {
    name: make("JSXIdentifier", local, { name: UNREAD }),
    attributes,
    selfClosing: true,
  });
  return make("JSXElement", { start: local.start, end: statement.end }, { openingElement, children: [], closingElement: null });
}

/** A module whose default export is a component that uses all of the file's imports. */
export function parseDocument(file: string, text: string): Syntax {
  const { program } = parseScript(file, importTextOf(file, text), "ts");
  const whole = { start: 0, end: text.length };
  const used = program.body.flatMap((statement) =>
    statement.type === "ImportDeclaration" && statement.importKind !== "type"
      ? statement.specifiers.map((each) => elementOf(each, statement))
      : [],
  );
  const declaration = arrowOf([], fragmentOf(used, whole), whole);
  return {
    program: make("Program", whole, {
      sourceType: "module",
      hashbang: null,
      body: [...program.body, make("ExportDefaultDeclaration", whole, { declaration })],
    }),
    comments: [],
  };
}
