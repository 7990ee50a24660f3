import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { valueOfMarkdown } from "../../../engine/policy/definitions/markdown.ts";
import { yesOrNo } from "../../../engine/policy/definitions/yes-no.ts";
import { markdownFile } from "../../../engine/features/generate/markdown.ts";
import { InputError } from "../../../engine/base/place.ts";
import { plain } from "../../support/plain-value.ts";
import "../../support/seed.ts";

const tokensOf = (text) => valueOfMarkdown("/catalog.md", text).get("tokens");
const read = (text) => plain(tokensOf(text));

const TABLE = "| Token | Description |\n| --- | --- |\n| `ui:a` | Opens A. |\n| `ui:b` | Opens B. |\n";
const CLEAN = { "ui:a": { description: "Opens A." }, "ui:b": { description: "Opens B." } };

describe("gives the clean file's result for", () => {
  test.each(
    Object.entries({
      "a table": TABLE,
      CRLF: TABLE.replaceAll("\n", "\r\n"),
      CR: TABLE.replaceAll("\n", "\r"),
      "blanks at the line ends": TABLE.replaceAll("\n", " \t\n"),
      "front matter, a title and prose": `---\ntitle: x\n---\n# Tokens\nUse \`ui:z\` nowhere.\n${TABLE}\nThe end.`,
      "prose right below": `${TABLE}Ask before adding one.`,
      "examples in code blocks and comments": `\`\`\`\n${TABLE.replace("ui:a", "ui:x")}\`\`\`\n\n    - \`ui:y\`\n\n<!--\n- \`ui:z\`\n-->\n\n${TABLE}`,
      "other columns, order and case": "| Owner | DESCRIPTION | **token** |\n|:-|:-:|-:|\n| me | Opens A. | ui:a |\n|| Opens B. | `ui:b` |",
      "no outer pipes": "Token | Description\n--- | ---\nui:a | Opens A.\nui:b | Opens B.",
      "several tables":
        "|Token|Description|\n|-|-|\n|ui:a|Opens A.|\n\n|Token|admin|\n|-|-|\n|ui:x|yes|\n\n## B\n|Description|Token|\n|-|-|\n|Opens B.|ui:b|",
      "empty rows and headings": TABLE.replace("| `ui:b`", "| | |\n| **More** | |\n| --- | --- |\n| `ui:b`"),
      "a quoted table": TABLE.replace(/^\|/gm, "> |"),
      "links and emphasis": "| Token | Description |\n|-|-|\n| [`ui:a`](#a) | *Opens* [A](a.md). |\n| **ui:b** | Opens `B`&#46; |",
      "a list": "- `ui:a`: Opens A.\n- `ui:b` — Opens\n  B.",
      "nested, numbered and task lists": "1. Pages\n   * [x] **`ui:a`** - Opens A.\n   * `ui:b` Opens B.\n2. See `ui:z`.",
      "a list about code beside it": `- \`hasAccess\` checks one\n- \`npm run x:y\` lists them\n\n${TABLE}`,
    }),
  )("%s", (_, text) => {
    expect(read(text)).toEqual(CLEAN);
    expect(
      tokensOf(text)
        .entries()
        .map(({ at }) => text.slice(at.start, at.end)),
    ).toEqual(["ui:a", "ui:b"]);
  });
});

test("aliases and deprecations", () => {
  const rows = ["| a:a | | `a:x`, `a:y` | Use a:b. |", "| a:b | x \\| y<br>z | a:z, a:w | yes |", "| a:c | | - | no |"];
  expect(read(["| Token | Description | Aliases | Deprecated |", "|-|-|-|-|", ...rows].join("\n"))).toEqual({
    "a:a": { aliases: ["a:x", "a:y"], deprecated: "Use a:b." },
    "a:b": { description: "x | y\nz", aliases: ["a:z", "a:w"], deprecated: true },
    "a:c": {},
  });
});

test("a token listed twice stays twice, for valid-catalog to report", () => {
  expect(
    tokensOf(`${TABLE}\n- \`ui:a\``)
      .entries()
      .map(({ key }) => key),
  ).toEqual(["ui:a", "ui:b", "ui:a"]);
});

test.each([
  ["# Tokens\nNone yet.", /no table with Token and Description/],
  [TABLE.replace("| --- | --- |", "| --- |"), /not a table/],
  [TABLE.replace("| --- | --- |\n", ""), /not a table/],
  [TABLE.replace("| `ui:b`", "\n| `ui:b`"), /blank line cuts/],
  [TABLE.replace("`ui:b`", ""), /no token/],
  [TABLE.replace("Opens B.", "A | B"), /more cells/],
  [`${"> ".repeat(5000)}x`, /100 levels/],
  [`${TABLE}\n${"[a](".repeat(50_000)}`, /formatting marks/],
])("names the cause %#", (text, cause) => expect(() => read(text)).toThrow(cause));

test("reads back what generate writes", () => {
  const prose = fc
    .string({ unit: fc.constantFrom(..."ab1 |`*_~\\<>[]()&#-+=.!:;\n", "é", "😀", "<br>", "&amp;", "http://a.b"), maxLength: 12 })
    .map((text) => text.trim());
  const token = fc.string({ unit: fc.constantFrom(..."ab_*`|<&"), minLength: 1, maxLength: 5 }).map((text) => `ui:${text}`);
  const entry = fc.record({
    token,
    description: prose,
    aliases: fc.array(token, { maxLength: 2 }),
    deprecated: fc.option(
      prose.filter((text) => !text || yesOrNo(text) === undefined),
      { nil: undefined },
    ),
  });
  fc.assert(
    fc.property(fc.uniqueArray(entry, { selector: (row) => row.token }), (tokens) => {
      const expected = tokens.map(({ token: key, description, aliases, deprecated }) => [
        key,
        {
          description: description || undefined,
          aliases: aliases.length ? aliases : undefined,
          deprecated: deprecated === "" || deprecated,
        },
      ]);
      expect(read(markdownFile([{ name: "default", tokens }]))).toEqual(Object.fromEntries(expected));
    }),
    { numRuns: 500 },
  );
});

test("any text gives tokens with places in it, or an InputError", () => {
  const pieces = [
    ..."|`*_-#>[]()\\<&:\t\r",
    "\n",
    "\n\n",
    " ",
    "    ",
    "- ",
    "1. ",
    "```",
    "<br>",
    "<!--",
    "-->",
    "&#x0;",
    "😀",
    "`ui:a`",
    "ui:b",
    TABLE,
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 40, size: "max" }), (parts) => {
      const text = parts.join("");
      try {
        for (const { key, at } of tokensOf(text).entries()) {
          expect(0 <= at.start && at.start <= at.end && at.end <= text.length).toBe(true);
          if (/^ui:[ab]$/.test(key)) expect(text.slice(at.start, at.end)).toContain(key.slice(3));
        }
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.place.start <= error.place.end && error.place.end <= text.length).toBe(true);
      }
    }),
    { numRuns: 2000 },
  );
});

test.each(["Permission", "permissions", "Scope", "**Key**"])("the column of tokens may be called %s", (title) => {
  expect(read(TABLE.replace("Token", title))).toEqual(CLEAN);
  expect(Object.keys(read(`${TABLE}\n| ${title} | Description |\n|-|-|\n| ui:c | C. |`))).toEqual(["ui:a", "ui:b", "ui:c"]);
  expect(() => read(TABLE.replace("Token", title).replace("| --- | --- |\n", ""))).toThrow("This is not a table.");
});

test("of two such columns, the one with the tokens counts, and a table of other keys is passed over", () => {
  const page =
    "| Permission | Key | Description |\n|-|-|-|\n| Open A | ui:a | Opens A. |\n\n| Key | Description |\n|-|-|\n| `Esc` | Closes. |";
  expect(read(page)).toEqual({ "ui:a": CLEAN["ui:a"] });
});
