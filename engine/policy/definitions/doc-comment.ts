export interface DocComment {
  description?: string;
  deprecated?: string;
}

/** What may stand between a doc comment and the string that it describes: a key, a member's name or a declaration. */
const BETWEEN = /^\s*(?:\|\s*)?(?:export\s+)?(?:(?:const|static|readonly)\s+)*(?:[\w$"'[\].-]+\s*(?::\s*[\w$.]+\s*)?[:=]\s*)?["'`[]?$/;
const REACH = 240;

/** The doc comment of the string or key that starts at `offset`. */
export function docCommentAt(text: string, offset: number): DocComment {
  const from = Math.max(0, offset - REACH);
  const close = text.slice(from, offset).lastIndexOf("*/");
  const between = text.slice(from + close + 2, offset);
  if (close < 0 || !BETWEEN.test(between) || /=\s*\[$/.test(between)) return {};
  const open = text.lastIndexOf("/*", from + close - 1);
  if (text[open + 2] !== "*") return {};

  const body = text
    .slice(open + 3, from + close)
    .replace(/\r\n?/g, "\n")
    .replace(/^[ \t]*\*+ ?/gm, "")
    .replaceAll("*\\/", "*/");
  const [lead, ...tags] = body.split(/(?:^|\s)(?=@(?:deprecated|see|since|example|remarks|internal)\b)/);
  const parts = lead!.startsWith("@") ? ["", lead!, ...tags] : [lead!, ...tags];
  const tidy = (part: string): string => part.trim().replace(/\s*\n\s*/g, " ");
  const deprecated = parts.find((part) => part.startsWith("@deprecated"));
  return { description: tidy(parts[0]!) || undefined, deprecated: deprecated && tidy(deprecated.slice("@deprecated".length)) };
}
