import { InputError } from "../../base/place.ts";
import { basename, isTemplate } from "../../files/paths.ts";
import { type ast, type FunctionNode, lastName, memberName, type Node } from "../../syntax/ast.ts";
import { constant, identifier, make, pointAt } from "../../syntax/builders.ts";
import { parseScript, type Syntax } from "../../syntax/parse.ts";
import { namesDeclaredBy } from "../../syntax/scope.ts";
import { type ImportEntry, importsOfScript } from "../../syntax/summary.ts";
import { propOfSlot, SELF } from "./elements.ts";
import { lowerDispatches, respellHandlers } from "./events.ts";
import { blockOf, Markup } from "./markup.ts";
import { components, eachNode, givenAs, markReactive, PROPS, replace } from "./nodes.ts";
import { lowerRunes } from "./runes.ts";
import { lowerInstance, namesOfProps, restOfProps } from "./script.ts";
import { type AST, type Block, blocksIn, dialectOfBlock, parseMarkup } from "./source.ts";
import { lowerSubscriptions } from "./subscriptions.ts";

const OTHER_LANGUAGE = /<(script|template)\b[^>]*?\blang=["']?(pug|jade|coffee\w*|civet)\b/;

function refuseOtherLanguages(file: string, text: string): void {
  const found = OTHER_LANGUAGE.exec(text);
  if (found)
    throw new InputError(`A ${found[1]} in ${JSON.stringify(found[2])} cannot be read.`, {
      file,
      start: found.index,
      end: found.index + found[0].length,
    });
}

/** The statements of a script. `exported` are names that it may export without declaring them. */
function statementsOf(file: string, text: string, block: Block | undefined, comments: ast.Comment[]): Node[] {
  if (!block) return [];
  // The padding keeps the offsets. One long line of it would look like a minified file.
  const script = parseScript(file, "\n".repeat(block.start) + text.slice(block.start, block.end), dialectOfBlock(block));
  for (const comment of script.comments) comments.push(comment);
  return script.program.body;
}

const selfImportOf = (file: string): ImportEntry => ({ specifier: `./${basename(file)}`, name: "default", local: SELF });

function importOf({ specifier, local }: ImportEntry): Node {
  const at = pointAt(0);
  const specifiers = [make("ImportDefaultSpecifier", at, { local: identifier(local!, at) })];
  return make("ImportDeclaration", at, { specifiers, source: constant(specifier, at), attributes: [] });
}

/** `$$slots.footer` says whether that slot is filled. */
const lowerSlotTests = (root: Node): void =>
  eachNode(root, (node) => {
    const isTest = node.type === "MemberExpression" && lastName(node.object) === "$$slots" && memberName(node) !== undefined;
    if (isTest) replace(node, givenAs(propOfSlot(memberName(node)!), node));
  });

/**
 * Lowers a component to a module whose default export is a function component: it takes the props, runs the script, and returns
 * the markup as JSX. `<script module>` stays at the top.
 */
function parseComponent(file: string, text: string, isHalfTyped: boolean): Syntax {
  refuseOtherLanguages(file, text);
  const [whole, blocks, markup] = [{ start: 0, end: text.length }, blocksIn(text), new Markup(text)];
  const root = parseMarkup(file, text, blocks, isHalfTyped);
  const scriptOf = (script: AST.Script | null): Node[] =>
    statementsOf(
      file,
      text,
      blocks.find(({ start }) => !!script && script.start < start && start < script.end),
      markup.comments,
    );
  const outer = scriptOf(root.module);
  const { shared, body, props } = lowerInstance(scriptOf(root.instance), namesDeclaredBy(outer), root.instance?.end ?? 0);

  const { statements, result } = markup.scoped(root.fragment.nodes, {
    start: root.fragment.nodes[0]?.start ?? text.length,
    end: text.length,
  });
  for (const node of [...statements, result]) markReactive(node);
  // `<script module>` may export a snippet.
  const exported = outer.flatMap((node) =>
    node.type === "ExportNamedDeclaration" ? node.specifiers.map(({ local }) => lastName(local)) : [],
  );
  const hoisted = statements.filter((snippet) => exported.includes(namesDeclaredBy([snippet])[0]));
  if (text.includes("$$restProps")) body.unshift(restOfProps(props, pointAt(0)));
  const code = blockOf(
    { statements: [...body, ...statements.filter((snippet) => !hoisted.includes(snippet))], result },
    whole,
  ) as ast.BlockStatement;
  const render = make<FunctionNode>("FunctionDeclaration", whole, {
    id: null,
    params: [identifier(PROPS, pointAt(0))],
    body: code,
    async: false,
    generator: false,
  });
  const top = [...(markup.isRecursive ? [importOf(selfImportOf(file))] : []), ...outer, ...shared, ...hoisted];
  const program = make<ast.Program>("Program", whole, {
    sourceType: "module",
    hashbang: null,
    body: [...top, make("ExportDefaultDeclaration", whole, { declaration: render })],
  });

  lowerRunes(program, text);
  if (text.includes("$$slots")) lowerSlotTests(code);
  if (text.includes("createEventDispatcher")) lowerDispatches(code);
  respellHandlers(code, namesOfProps(code.body));
  code.body.unshift(...(lowerSubscriptions(code, new Set(namesDeclaredBy([...top, ...code.body]))) as ast.Statement[]));
  components.set(program, render);
  const comments = [...markup.comments, ...root.comments.map(({ type, value, start, end }) => ({ type, value, start, end }))];
  return { program, comments: comments.sort((a, b) => a.start - b.start) };
}

/** A component, or a script such as `auth.svelte.ts` that uses runes. */
export function parseSvelte(file: string, text: string, isHalfTyped: boolean): Syntax {
  if (isTemplate(file)) return parseComponent(file, text, isHalfTyped);
  const syntax = parseScript(file, text);
  lowerRunes(syntax.program, text);
  return syntax;
}

export function importsOfSvelte(file: string, text: string): ImportEntry[] {
  if (!isTemplate(file)) return importsOfScript(file, text);
  const scripts = blocksIn(text).filter(({ tag }) => tag === "script");
  const written = scripts.flatMap((block) => importsOfScript(file, text.slice(block.start, block.end), dialectOfBlock(block)));
  return text.includes("<svelte:self") ? [...written, selfImportOf(file)] : written;
}
