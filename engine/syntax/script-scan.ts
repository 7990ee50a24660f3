/** A bracket, tag or template that is open at some point of the text. */
export interface Frame {
  kind: "call" | "group" | "list" | "index" | "object" | "block" | "template" | "tag" | "children";
  /** What ends it. */
  close: string;
  /** The callee or tag, and where it starts. */
  name: string;
  offset: number;
  /** How many commas have passed. */
  index: number;
  /** The current property or attribute. */
  key?: string;
  /** The current item is the body of an arrow function. */
  inFunction?: boolean;
  strings?: (string | undefined)[];
}

/** The state of a scan whose cursor is inside a string. */
export interface Scan {
  start: number;
  quote: string;
  frames: Frame[];
  /** The string follows an operator, so it is no value by itself. For a comparison, `name` is the other side. */
  operand?: { name: string; offset: number };
}

interface Stretch {
  from: number;
  cursor: number;
  jsx: boolean;
  /** What is open at `from`. */
  frames?: Frame[];
}

export const openFrame = (kind: Frame["kind"], close: string, name = "", offset = 0): Frame => ({ kind, close, name, offset, index: 0 });

/** After these a value starts, so `/` opens a regular expression and `<` a tag. */
const BEFORE_VALUE = new Set("return typeof case in of void delete throw yield await default new if while for switch catch".split(" "));
const BEFORE_BLOCK = new Set(["else", "do", "try", "finally"]);
/** A closing bracket looks this far for its partner, and a name grows this long: bounds that keep the scan linear. */
const MAX_UNCLOSED = 32;
const MAX_NAME = 256;

const NAME = /[\w$#\u00aa-\u1fff\u2070-\ufefe]+/y;
const MARKUP_NAME = /[\w$.:\u00aa-\u1fff\u2070-\ufefe-]*/y;
const TYPE_ARGUMENTS = /<(?:[\w$\s.,:;?[\]{}<>"']|[|&](?![|&])){1,200}?>(?=\()/y;
const TAG_TYPE_ARGUMENTS = /<(?:[^<>]|<[^<>]{0,200}>){1,200}>/y;
const TYPE_PARAMETERS = /<\s*(?:const\s+)?[\w$]+\s*(?:,|=|extends\s+[^=>\s])/y;
const REGEX = /\/(?:\\.|\[(?:\\.|[^\]\\\n]){0,200}\]|[^/\\[\n]){1,500}\//y;
const EQUALITY = /[=!]==?/y;

/** Reads JavaScript, TypeScript, JSX or JSON up to the cursor, whatever is wrong with it. Undefined unless the cursor is in a string. */
export function scanScript(text: string, { from, cursor, jsx, frames = [] }: Stretch): Scan | undefined {
  let at = from;
  /** What the last token leaves room for. */
  let after: "operator" | "value" | "dot" | "statement" | "comparison" | "plus" = "operator";
  /** The dotted name that ends at the last token, and the last word or string. */
  let name = "";
  let nameOffset = 0;
  let word = "";

  const match = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    return pattern.exec(text)?.[0] ?? "";
  };
  const skipPast = (end: string, skip: number): void => {
    const found = text.indexOf(end, at + skip);
    at = found < 0 ? Infinity : found + end.length;
  };
  const skipComment = (): boolean => {
    if (text[at] !== "/" || (text[at + 1] !== "/" && text[at + 1] !== "*")) return false;
    skipPast(text[at + 1] === "/" ? "\n" : "*/", 2);
    return true;
  };
  const endValue = (): void => {
    after = "value";
    name = "";
  };
  const closeFrame = (matches: (frame: Frame) => boolean): Frame | undefined => {
    for (let depth = frames.length - 1; depth >= Math.max(0, frames.length - MAX_UNCLOSED); depth--) {
      if (matches(frames[depth]!)) return frames.splice(depth)[0];
    }
    return undefined;
  };
  const found = (start: number, quote: string): Scan => {
    const operand = after === "comparison" ? { name, offset: nameOffset } : after === "plus" ? { name: "", offset: 0 } : undefined;
    return { start, quote, frames, operand };
  };

  /** An open string ends with its line, so that one mistake does not turn the rest of the file inside out. */
  const readString = (quote: string, inTag: boolean): Scan | undefined => {
    const start = ++at;
    while (at < cursor && text[at] !== quote && (inTag || text[at] !== "\n")) at += text[at] === "\\" && !inTag ? 2 : 1;
    if (at >= cursor) return found(start, quote);
    word = text.slice(start, at++);
    const top = frames.at(-1);
    if (top?.kind === "call" && after === "operator") (top.strings ??= [])[top.index] = word;
    endValue();
    if (text[at - 1] !== quote) after = "statement";
    return undefined;
  };

  const readTemplate = (): void => {
    while (at < cursor && text[at] !== "`" && !text.startsWith("${", at)) at += text[at] === "\\" ? 2 : 1;
    if (at >= cursor) return;
    if (text[at] === "`") {
      frames.pop();
      at++;
      endValue();
    } else {
      frames.push(openFrame("group", "}"));
      at += 2;
      after = "operator";
    }
  };

  const openTag = (): void => {
    at++;
    const tag = match(MARKUP_NAME);
    frames.push(openFrame("tag", "", tag, at));
    at += tag.length;
    at += match(TAG_TYPE_ARGUMENTS).length;
  };

  const readInTag = (tag: Frame): Scan | undefined => {
    const char = text[at]!;
    if (skipComment()) return undefined;
    after = "operator";
    if (char === '"' || char === "'") return readString(char, true);
    const attribute = match(MARKUP_NAME);
    if (attribute) tag.key = attribute;
    else if (char === "{") frames.push(openFrame("group", "}"));
    else if (char === ">" && text[at - 1] !== "/") tag.kind = "children";
    else if (/[>)};<]/.test(char)) {
      frames.pop();
      endValue();
      if (char !== ">") return undefined;
    }
    at += attribute.length || 1;
    return undefined;
  };

  const readChildren = (): void => {
    const char = text[at];
    if (char === "<" && text[at + 1] === "/") {
      at += 2;
      const tag = match(MARKUP_NAME);
      closeFrame((frame) => frame.kind === "children" && frame.name === tag);
      at += tag.length + 1;
      endValue();
    } else if (char === "<") openTag();
    else if (char === "}" || (char === "=" && text[at + 1] === ">")) {
      // Neither can be JSX text: a tag was left open, or `<T>(value: T) => …` was no tag.
      while (frames.at(-1)?.kind === "children") frames.pop();
    } else {
      if (char === "{") frames.push(openFrame("block", "}"));
      after = "operator";
      at++;
    }
  };

  const readWord = (): void => {
    const start = at;
    word = match(NAME);
    at += word.length;
    if (after === "dot") name = name && name.length < MAX_NAME ? `${name}.${word}` : word;
    else name = word;
    if (name === word) nameOffset = start;
    after = after === "dot" ? "value" : BEFORE_VALUE.has(word) ? "operator" : BEFORE_BLOCK.has(word) ? "statement" : "value";
  };

  const readPunctuation = (char: string, top: Frame | undefined): void => {
    const followsValue = after === "value" || after === "dot";
    const next = text[at + 1];
    if (char === "." && next === ".") at += 3;
    else if (char === "." || (char === "?" && next === ".")) {
      at += char === "." ? 1 : 2;
      after = "dot";
      return;
    } else if (char === "=" && next === ">") {
      if (top) top.inFunction = true;
      at += 2;
      after = "statement";
      return;
    } else if ((char === "=" || char === "!") && next === "=") {
      at += match(EQUALITY).length;
      after = "comparison";
      return;
    } else if ((char === "!" && followsValue) || ((char === "+" || char === "-") && next === char)) {
      at += char === "!" ? 1 : 2;
      return;
    } else if (char === "/" && !followsValue && match(REGEX)) {
      at += match(REGEX).length;
      return endValue();
    } else if (char === "<" && followsValue) {
      const types = match(TYPE_ARGUMENTS);
      at += types.length || (next === "<" ? 2 : 1);
      if (types) return;
    } else if (char === "<" && jsx && /[\w$>]/.test(next ?? "") && !match(TYPE_PARAMETERS)) return openTag();
    else if (char === ")" || char === "]" || char === "}") {
      const closed = closeFrame((frame) => frame.close === char);
      at++;
      endValue();
      if (closed?.kind === "block") after = "statement";
      if (closed?.kind === "call" && closed.name.length < MAX_NAME) [name, nameOffset] = [`${closed.name}()`, closed.offset];
      return;
    } else {
      if (char === "(") frames.push(followsValue ? openFrame("call", ")", name, nameOffset) : openFrame("group", ")"));
      else if (char === "[") frames.push(openFrame(followsValue ? "index" : "list", "]"));
      else if (char === "{") frames.push(openFrame(followsValue || after === "statement" ? "block" : "object", "}"));
      else if (char === ":" && top?.kind === "object") top.key ??= word;
      else if ((char === "," || char === ";") && top) Object.assign(top, { index: top.index + 1, key: undefined, inFunction: false });
      at++;
    }
    after = char === ";" ? "statement" : char === "+" ? "plus" : "operator";
  };

  while (at < cursor) {
    const top = frames.at(-1);
    const char = text[at]!;
    let scan: Scan | undefined;
    if (top?.kind === "template") readTemplate();
    else if (char <= " ") at++;
    else if (top?.kind === "children") readChildren();
    else if (top?.kind === "tag" && !top.close) scan = readInTag(top);
    else if (char === '"' || char === "'") scan = readString(char, false);
    else if (char === "`") {
      const start = ++at;
      const close = text.indexOf("`", start);
      if ((close < 0 || close >= cursor) && !/\n|\$\{/.test(text.slice(start, cursor))) return found(start, char);
      frames.push(openFrame("template", "`"));
    } else if (match(NAME)) readWord();
    else if (char > "~") at++;
    else if (!skipComment()) readPunctuation(char, top);
    if (scan) return scan;
  }
  return undefined;
}
