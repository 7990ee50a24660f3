import { expect, test } from "vitest";
import { allFindings } from "../../../engine/features/rules/run.ts";
import { openWorkspace } from "../../../engine/features/workspace.ts";
import { folderWith } from "../../support/on-disk.ts";

const FILES = {
  "rbac-lens.json": '{\n  "catalog": ["A.JSON", "B.YAML", "C.MD", "D.TS#*"], // all four\n  "roles": ["R.JSON", "S.YML"]\n}\n',
  "A.JSON": '{\n  "ui:a": "Café"\n}\n',
  "B.YAML": "# Café\nui:b: Café\n",
  "C.MD": "Café\n\n| Token | Description |\n|-|-|\n| ui:c | Café |\n",
  "D.TS": '/** Café */\nexport const D = "ui:d";\n',
  "R.JSON": '{\n  "gérant": ["ui", "!ui:b"]\n}\n',
  "S.YML": "invité:\n  - ui:a\n  - ui:b\n",
  "Page.VUE": `<template>\n  <p title="é" v-if="hasAccess('ui:a')"/>\n</template>\n<script setup>\nhasAccess("ui:b");\n</script>\n`,
  "Page.TSX": '// rbac-lens-ignore no-unknown-token\nhasAccess("ui:x");\n<p title="é">{hasAccess("ui:y")}</p>;\n',
};

/** All that a project makes of its files, with lines and columns. */
function readingOf(files) {
  const { root } = folderWith(files);
  const project = openWorkspace({}).project(`${root}/rbac-lens.json`);
  const label = ({ file, start }) => `${file.slice(root.length + 1)}:${Object.values(project.files.lines(file).position(start)).join(":")}`;
  if (project.error) return [`${label(project.error.place)} ${project.error.message}`];
  const [{ catalog, roles }] = project.sets;
  return [
    ...[...catalog.tokens.values()].map(({ token, description, place }) => `${label(place)} ${token} ${description}`),
    ...[...roles.values()].map(({ name, own }) => `${name}: ${own.map(({ text }) => text)}`),
    ...project.uses().map(({ token, place }) => `${label(place)} ${token}`),
    ...allFindings(project)
      .filter(({ severity }) => severity === "error")
      .map(({ place, message }) => `${label(place)} ${message.split(" Did you")[0]}`),
  ];
}

const CLEAN = [
  ...["A.JSON:2:4 ui:a Café", "B.YAML:2:1 ui:b Café", "C.MD:5:3 ui:c Café", "D.TS:2:19 ui:d Café", "gérant: ui,!ui:b", "invité: ui:a,ui:b"],
  ...["Page.TSX:2:12 ui:x", "Page.TSX:3:26 ui:y", "Page.VUE:2:33 ui:a", "Page.VUE:5:12 ui:b", 'Page.TSX:3:26 Unknown token "ui:y".'],
];
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each(
  Object.entries({
    "nothing unusual": (text) => text,
    "a byte-order mark": (text) => `\uFEFF${text}`,
    CRLF: (text) => text.replaceAll("\n", "\r\n"),
    CR: (text) => text.replaceAll("\n", "\r"),
    "mixed line ends": (text) => text.replace("\n", "\r\n"),
    "no last line end": (text) => text.trimEnd(),
    "spaces at the ends of lines, and empty last lines": (text) => `${text.replaceAll("\n", " \t\n")}\n\n`,
    "UTF-16 LE": (text) => utf16(`\uFEFF${text}`),
    "UTF-16 BE": (text) => utf16(`\uFEFF${text}`).swap16(),
    "UTF-16 without a mark": utf16,
  }),
)("files that are saved with %s give the clean result", (_, save) => {
  expect(readingOf(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, save(text)])))).toEqual(CLEAN);
});

const latin1 = (text) => Buffer.from(text, "latin1");
const fenced = (text) => `\`\`\`\n${text}\`\`\`\n`;

test.each([
  ...["A.JSON", "B.YAML", "C.MD", "R.JSON", "S.YML"].map((name) => [name, "not valid UTF-8", latin1]),
  ["D.TS", "not valid UTF-8", (text) => latin1(text.replace("D =", "É ="))],
  ...["rbac-lens.json", "A.JSON", "S.YML"].map((name) => [name, "Markdown code fence", fenced]),
  ...["rbac-lens.json", "A.JSON", "B.YAML", "R.JSON"].map((name) => [name, "is empty", () => ""]),
  ["A.JSON", "curly quotes", (text) => text.replace('"Café"', "“Café”")],
  ["A.JSON", "no-break", (text) => text.replace(": ", ":\u00a0")],
  ["B.YAML", "no-break", (text) => `${text.replace("b: ", "b:\u00a0")}ui:e: More\n`],
  ["R.JSON", "merge conflict", (text) => text.replace("\n", "\n<<<<<<< HEAD\n")],
  ["S.YML", "tabs are not allowed", (text) => text.replaceAll("  ", "\t")],
])("%s is refused with the cause: %s", (name, cause, save) => {
  expect(readingOf({ ...FILES, [name]: save(FILES[name]) })).toEqual([expect.stringMatching(`^${name}:\\d+:\\d+ .*${cause}`)]);
});

test("a catalog in code whose description a legacy code page garbles is used, and gets an error with the cause", () => {
  const reading = readingOf({ ...FILES, "D.TS": latin1(FILES["D.TS"]) });
  expect(reading.filter((line) => !CLEAN.includes(line))).toEqual([
    "D.TS:2:19 ui:d Caf\uFFFD",
    "D.TS:2:19 This file is not valid UTF-8. Save it as UTF-8.",
  ]);
});

test("a source file in a legacy code page is still checked", () => {
  expect(readingOf({ ...FILES, "Page.TSX": latin1(FILES["Page.TSX"]), "Page.VUE": latin1(FILES["Page.VUE"]) })).toEqual(CLEAN);
});
