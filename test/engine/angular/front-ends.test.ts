import { spawnSync } from "node:child_process";
import * as templateParser from "@angular-eslint/template-parser";
import { expect, test } from "vitest";
import { connect } from "../../server/client.ts";
import { eslintIn } from "../../support/eslint.ts";
import { BIN, onDisk } from "../../support/on-disk.ts";

const PAGE = `@if (auth.can('ui:edit')) {
  <app-edit />
  <x-never *ngIf="!mayEdit" />
}
<button [disabled]="!mayEdit">Save</button>
<x-typo *ngIf="auth.can('ui:eidt')" />
<!-- rbac-lens-ignore no-unknown-token -->
<x-later *ngIf="auth.can('ui:later')" />
`;
const componentOf = (metadata, members = "") =>
  `import { Component, Input } from "@angular/core";\n@Component({ ${metadata} })\nexport class Part { ${members} }\n`;
const PLAIN = {
  catalog: ["ui:edit", "ui:view"],
  roles: { editor: ["ui:edit"], viewer: ["ui:view"] },
  config: { checks: [{ call: "can" }], rules: { "no-unused-token": "off" } },
};
const APP = {
  ...PLAIN,
  "page.html": PAGE,
  "page.ts": componentOf('templateUrl: "./page.html"', 'mayEdit = this.auth.can("ui:edit"); constructor(public auth: Auth) {}'),
  "edit.ts": componentOf('selector: "app-edit", template: "<form></form>"'),
};
const ONLY_EDITOR = /✓ \W*editor[^]*✗ .*viewer/;

test("ESLint reports what check does, and a template that does not parse stops no other", async () => {
  const { root, json } = onDisk({
    ...APP,
    "page.html": `\uFEFF${PAGE.replaceAll("\n", "\r\n")}`,
    "broken.ts": componentOf('templateUrl: "broken.html"'),
    "broken.html": "\n@if (can('ui:edit')) {",
    "inline.ts": componentOf("template: `@if (can('ui:veiw')) { <p></p> }`"),
  });
  const more = [{ files: ["**/*.html"], languageOptions: { parser: templateParser } }];
  const results = await eslintIn(root, { more }).lintFiles(["inline.ts", "page.html"]);
  const reported = results.flatMap(({ messages }) =>
    messages.map(({ line, column, ruleId }) => `${line}:${column} ${ruleId.split("/")[1]}`),
  );
  expect(reported).toEqual(["2:35 no-unknown-token", "3:4 no-unreachable-ui", "6:26 no-unknown-token"]);
  const [broken, ...others] = json("check").diagnostics;
  expect(broken).toMatchObject({ file: "broken.html", line: 2, message: expect.stringContaining("does not parse") });
  expect(others.map(({ line, column, rule }) => `${line}:${column} ${rule}`)).toEqual(reported);
});

test("the server hovers, hints and renames", async () => {
  const client = await connect({ ...APP, "page.html": `$0${PAGE}` });
  expect(await client.goTo("page.html", "<app-edit").hover()).toMatch(ONLY_EDITOR);
  expect(await client.goTo("edit.ts", "<form").hover()).toMatch(ONLY_EDITOR);
  expect(await client.goTo("page.html", "<button").hover()).toMatch(/disabled/);
  expect(await client.goTo("page.html", "ui:edit").hover()).toContain("Unlocks ui:edit");
  const range = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
  expect((await client.ask("inlayHint", { range })).map(({ position }) => position.line)).toContain(1);
  const renamed = client.applied(await client.ask("rename", { newName: "ui:change" }));
  for (const file of ["page.html", "page.ts"]) expect(renamed[file]).toBe(APP[file].replaceAll("ui:edit", "ui:change"));
});

test("answers follow an edit to a selector or a templateUrl", async () => {
  const client = await connect({ ...APP, "page.html": `$0${PAGE}`, "other.html": "<app-edit />" });
  const hoverAfter = async (file, text) => {
    await client.edit(file, `$0${text}`);
    return (await client.goTo("edit.ts", "<form").hover()) ?? "";
  };
  expect(await hoverAfter("edit.ts", APP["edit.ts"].replace("app-edit", "app-other"))).not.toMatch(ONLY_EDITOR);
  expect(await hoverAfter("edit.ts", APP["edit.ts"])).toMatch(ONLY_EDITOR);
  expect(await hoverAfter("page.ts", APP["page.ts"].replace("page.html", "other.html"))).not.toMatch(ONLY_EDITOR);
});

test.each([
  ["page.html", "@if (auth.can('$0"],
  ["page.html", "@if (a) { x } @else if (auth.can('ui:$0')) {"],
  ["page.html", `<button [disabled]="!auth.can('$0`],
  ["page.html", `<div><p *ngIf="auth.can('$0')"`],
  ["page.html", "{{ auth.can('$0"],
  ["page.html", '<app-gate token="$0'],
  ["page.html", `<p *appCan="'$0`],
  ["page.html", "@if ('$0' | can) {}"],
  ["inline.ts", componentOf("template: `@if (auth.can('$0`")],
])("a token is completed in %s at %j", async (file, text) => {
  const client = await connect({
    ...APP,
    "gate.ts": componentOf('selector: "app-gate", template: "@if (auth.can(token)) { <ng-content /> }"', "@Input() token;"),
    "access.ts": `import { Directive, Input, Pipe } from "@angular/core";
      @Directive({ selector: "[appCan]" })
      export class Can { @Input() set appCan(token) { if (can(token)) this.container.createEmbeddedView(this.template); } }
      @Pipe({ name: "can" })
      export class CanPipe { transform(token) { return can(token); } }`,
  });
  await client.settle();
  await client.edit(file, text);
  expect(await client.labels()).toEqual(expect.arrayContaining(["ui:edit", "ui:view"]));
});

// Only `check` opens the other .html files, to warn of those that name a check.
test("a project without Angular neither loads its parser nor reads an .html file", () => {
  const listing = `const fs = require("fs"), read = new Set();
    for (const [name, real] of [["readFileSync", fs.readFileSync], ["openSync", fs.openSync]])
      fs[name] = (file, ...rest) => (read.add(/parser-angular|\\w+\\.html$/.exec(file)?.[0]), real(file, ...rest));
    require("module").syncBuiltinESMExports();
    process.on("exit", () => console.error([...read].filter(Boolean).sort().join()));`;
  const readFor = (files) => {
    const { root } = onDisk({ ...files, "a.tsx": 'can("ui:edit") && <A />;', "index.html": "can('ui:eidt')", "list.cjs": listing });
    const { stderr } = spawnSync(process.execPath, ["--require", "./list.cjs", BIN, "uses", "ui:edit"], { cwd: root, encoding: "utf8" });
    return stderr.split("\n").at(-2);
  };
  expect(readFor(PLAIN)).toBe("");
  expect(readFor(APP)).toBe("page.html,parser-angular");
});

test("a token is completed in the template of a component that was just made", async () => {
  const client = await connect(APP);
  await client.edit("page.html", "@if (auth.can('$0");
  await client.labels();
  await client.write("made.ts", componentOf('templateUrl: "./made.html"'));
  await client.write("made.html", "");
  await client.edit("made.html", "@if (auth.can('$0");
  expect(await client.labels()).toEqual(expect.arrayContaining(["ui:edit", "ui:view"]));
});
