const MARKS: [RegExp, string][] = [
  [/^\s*(```|~~~)/, "this is a Markdown code fence. Remove it"],
  [/^(<{7}|={7}|>{7})/, "this is a merge conflict's marker. Resolve the conflict"],
  [/[\u00a0\u2007\u202f\u200b\ufeff]/, "this line has a no-break or zero-width space. Type a plain space"],
  [/(^|[:,[{-])\s*[“”‘’]/, "this line has curly quotes. Type straight ones"],
];

/** Why a data file's line does not parse, where the cause is something that copying or merging left there. */
export function pastedMark(text: string, offset: number): string | undefined {
  const [line] = /^.*/.exec(text.slice(text.lastIndexOf("\n", offset) + 1, offset + 200))!;
  return MARKS.find(([mark]) => mark.test(line))?.[1];
}
