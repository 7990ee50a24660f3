import type { ParserOptions } from "oxc-parser";
import { type ast, type FunctionNode, isFunction, lastName, nameOfKey, type Node, unwrap } from "../syntax/ast.ts";
import { parseScript, type Syntax } from "../syntax/parse.ts";
import { insideQuotes } from "./attributes.ts";
import { compiler, isElement, parseBlocks, plainAttribute, rangeOf, type vue } from "./blocks.ts";
import { Expressions } from "./expressions.ts";
import { bindNames, declaredIn } from "./names.ts";
import { callOf, components, constant, identifier, make, pascalCase, pointAt } from "./nodes.ts";
import { optionsLiteral, propertyNamed } from "./options.ts";
import { GIVEN, lowerTemplate } from "./template.ts";

const SCRIPT_LANGUAGES = new Map<string, ParserOptions["lang"]>([["js", "jsx"], ["jsx", "jsx"], ["babel", "jsx"], ["ts", "ts"], ["typescript", "ts"], ["tsx", "tsx"]]);

function refuseLanguage(block: vue.ElementNode, isKnown: (language: string) => boolean, code: Expressions): string | undefined {
  const attribute = plainAttribute(block, "lang");
  const language = attribute?.value?.content.toLowerCase();
  if (language && !isKnown(language)) throw code.fault(`A ${block.tag} in ${JSON.stringify(language)} cannot be read.`, rangeOf(attribute!));
  return language || undefined;
}

/** `<script src>` stands for an import of the options. */
function importedOptions(source: vue.TextNode): Node[] {
  const at = insideQuotes(source);
  const specifiers = [make("ImportDefaultSpecifier", at, { local: identifier("$options", at) })];
  return [
    make("ImportDeclaration", at, { specifiers, source: constant(source.content, rangeOf(source)), attributes: [], importKind: "value" }),
    make("ExportDefaultDeclaration", at, { declaration: identifier("$options", at) }),
  ];
}

function statementsOf(block: vue.ElementNode, file: string, code: Expressions): Node[] {
  const language = refuseLanguage(block, (name) => SCRIPT_LANGUAGES.has(name), code);
  const source = plainAttribute(block, "src")?.value;
  if (source) return importedOptions(source);
  const [content] = block.children;
  if (!content) return [];
  const { start, end } = rangeOf(content);
  const { program, comments } = parseScript(file, " ".repeat(start) + code.text.slice(start, end), SCRIPT_LANGUAGES.get(language ?? "js"));
  for (const comment of comments) code.comments.push(comment);
  return program.body;
}

/** `components: { "user-row": Row }` gives a tag the name `UserRow`, as a const would. */
function registered(options: Node | undefined): Node[] {
  const table = propertyNamed(optionsLiteral(options), "components")?.value;
  if (table?.type !== "ObjectExpression") return [];
  const aliases: Node[] = [];
  table.properties = table.properties.filter((part) => {
    const name = part.type === "Property" && pascalCase(nameOfKey(part.key, part.computed) ?? "");
    if (!name) return true;
    if (part.value.type === "Identifier" && part.value.name === name) return false;
    const init = isFunction(part.value) ? callOf(identifier("defineAsyncComponent", pointAt(part.start)), [part.value], part.value) : part.value;
    const declarations = [make("VariableDeclarator", part, { id: identifier(name, part.key), init })];
    aliases.push(make("VariableDeclaration", part, { kind: "const", declarations }));
    return false;
  });
  return aliases;
}

function propsCallIn(statements: Node[]): Node | undefined {
  const expressions = statements.flatMap((statement) => {
    if (statement.type === "VariableDeclaration") return statement.declarations.flatMap(({ init }) => init ?? []);
    return statement.type === "ExpressionStatement" ? [statement.expression] : [];
  });
  return expressions.map(unwrap).find((node) => node.type === "CallExpression" && /^(defineProps|withDefaults)$/.test(lastName(node.callee) ?? ""));
}

const belongsToModule = ({ type }: Node): boolean => /^(Import|Export|TSTypeAlias|TSInterface)/.test(type);

/**
 * Lowers a single-file component to a module whose default export is a function component:
 * it takes the props and slots, runs `<script setup>`, and returns the template as JSX.
 */
export function parseVue(file: string, text: string): Syntax {
  const code = new Expressions(file, text);
  const whole = { start: 0, end: text.length };
  const top = parseBlocks(file, text);
  for (const node of top) if (node.type === compiler().NodeTypes.COMMENT) code.comments.push({ type: "Block", value: node.content, ...rangeOf(node) });
  const blocks = top.filter(isElement);
  const scripts = blocks.filter(({ tag }) => tag === "script");
  const setupBlocks = scripts.filter((block) => plainAttribute(block, "setup"));
  const plain = scripts.filter((block) => !setupBlocks.includes(block)).flatMap((block) => statementsOf(block, file, code));
  const setup = setupBlocks.flatMap((block) => statementsOf(block, file, code));
  const template = blocks.find(({ tag }) => tag === "template");
  if (template) refuseLanguage(template, (name) => name === "html", code);

  const markup = template ? lowerTemplate(template, code) : constant(null, pointAt(text.length));
  bindNames(markup, new Set(setupBlocks.length ? declaredIn([...plain, ...setup]) : []));
  const exported = plain.find((statement) => statement.type === "ExportDefaultDeclaration");
  const options = exported?.declaration;
  const body = [
    ...registered(options),
    ...(options ? [/Declaration$/.test(options.type) ? options : make("ExpressionStatement", options, { expression: options })] : []),
    ...setup.filter((statement) => !belongsToModule(statement)),
    make("ReturnStatement", markup, { argument: markup }),
  ];
  const render = make<FunctionNode>("FunctionDeclaration", whole, {
    id: null,
    params: [identifier(GIVEN, pointAt(0))],
    body: make("BlockStatement", whole, { body }),
    async: false,
    generator: false,
  });
  const statements = [...plain.filter((statement) => statement !== exported), ...setup.filter(belongsToModule)];
  const program = make<ast.Program>("Program", whole, {
    sourceType: "module",
    hashbang: null,
    body: [...statements, make("ExportDefaultDeclaration", whole, { declaration: render })],
  });
  components.set(program, { render, options, props: propsCallIn(setup) });
  return { program, comments: code.comments.sort((a, b) => a.start - b.start) };
}
