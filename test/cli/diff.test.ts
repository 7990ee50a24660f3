import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { projectFiles } from "../support/fixture.ts";
import { folderWith, onDisk } from "../support/on-disk.ts";
import { MENDED_INVOICE, REFUSED_APP, REFUSED_MESSAGE } from "../support/refused-app.ts";
import { MEMBER_MAY_DELETE, ROUTED_APPS } from "../support/routed-apps.ts";

const catalog = ["ui:a", "ui:b"];
const roles = { clerk: ["ui:a"] };
const PAGE = 'export const Page = () => (\n  <main>{hasAccess("ui:a") && <button />}</main>\n);\n';
const LOSS = [{ set: "default", role: "clerk", gained: [], lost: ["ui:a"], shown: [], hidden: ["Page.tsx:2:31"], altered: [] }];

function committed(app = onDisk({ catalog, roles, "Page.tsx": PAGE })) {
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false", "protocol.file.allow=always"].flatMap(
    (pair) => ["-c", pair],
  );
  const git = (...args) => execFileSync("git", [...settings, ...args], { cwd: app.root, encoding: "utf8", stdio: "pipe" });
  const commit = () => [git("add", "-A"), git("commit", "--allow-empty", "-m", "A step")];
  git("init");
  commit();
  return { ...app, git, commit };
}

test("it reports in each format, and leaves the working tree and the index alone", () => {
  const app = committed();
  expect(app.run("diff", "HEAD")).toMatchObject({ status: 0, stdout: "No role's access has changed since HEAD.\n" });
  app.write("roles.json", { clerk: [] });
  const state = () => [app.read(".git/index"), app.read("roles.json"), fs.readdirSync(app.root)];
  const before = state();
  expect(app.json("diff", "HEAD").roles).toEqual(LOSS);
  expect(app.run("diff", "HEAD").stdout).toContain("clerk\n  - lost    ui:a\n  - hidden  Button  Page.tsx:2:31\n");
  expect(app.run("diff", "HEAD", "--format", "markdown").stdout).toContain(
    "#### `clerk`\n\n- ➖ lost `ui:a`\n- ➖ hidden `Button` at `Page.tsx:2:31`\n",
  );
  expect(state()).toEqual(before);
});

test("a control that is enabled only at times is not said to be hidden at others", () => {
  const page = 'export const Page = ({ mine }) => <button disabled={!hasAccess("ui:a") && !mine}>Edit</button>;';
  const app = committed(onDisk({ catalog, roles: { clerk: [] }, "Page.tsx": page }));
  app.write("roles.json", roles);
  expect(app.run("diff", "HEAD").stdout).toMatch(/\+ enabled +"Edit" +Page.tsx:1:35 +was enabled in some cases/);
});

test("it names pages, endpoints and controls as their users do, and a label stays text", () => {
  const files = ROUTED_APPS["React Router and Express"];
  const app = committed(onDisk({ ...files, "Row.tsx": files["Row.tsx"].replace("webhook<", "@team `x`<") }));
  app.write("roles.json", MEMBER_MAY_DELETE);
  expect(app.run("diff", "HEAD").stdout).toMatch(
    /Endpoints\n {2}\+ opened {2}DELETE \/api\/hooks\/:id for member\n.*\n {2}on \/hooks\n {4}\+ enabled +"Delete @team `x`" {2}Row.tsx:2:32 and 1 more\n/s,
  );
  expect(app.run("diff", "HEAD", "--format", "markdown").stdout).toContain(
    "- ➕ enabled `` Delete @team `x` `` on `/hooks` at `Row.tsx:2:32`",
  );
  expect(app.json("diff", "HEAD").elements).toMatchObject(
    ["Row", "button"].map((tag) => ({ tag, role: "member", labels: ["Delete @team `x`"], pages: ["/hooks"] })),
  );
});

test("a removed element has its old position", () => {
  const app = committed();
  fs.rmSync(`${app.root}/Page.tsx`);
  expect(app.json("diff", "HEAD").roles).toEqual([{ ...LOSS[0], lost: [] }]);
});

test("no program that the repository configures is run", () => {
  const app = committed(onDisk({ catalog, roles, "Page.tsx": PAGE, ".gitattributes": "* filter=spy diff=spy" }));
  const spy = `touch '${app.root}/ran'; true`;
  for (const key of ["core.fsmonitor", "core.pager", "filter.spy.smudge", "filter.spy.clean", "diff.spy.textconv", "diff.external"])
    app.git("config", key, spy);
  app.write("roles.json", { clerk: [] });
  expect(app.json("diff", "HEAD").roles).toEqual(LOSS);
  expect(app.run("diff", ":roles.json").status).toBe(2);
  expect(fs.existsSync(`${app.root}/ran`)).toBe(false);
  app.git("diff");
  expect(fs.existsSync(`${app.root}/ran`)).toBe(true);
});

test("a partial clone fetches nothing", () => {
  const origin = committed();
  origin.write("roles.json", { clerk: [] });
  origin.commit();
  origin.git("config", "uploadpack.allowFilter", "true");
  const clone = folderWith({});
  origin.git("clone", "--filter=blob:none", `file://${origin.root}`, clone.root);
  expect(clone.run("diff", "HEAD^")).toMatchObject({ status: 2, stderr: expect.stringContaining("fetches nothing") });
});

test.each(["--output=written", "--all", "nowhere", "HEAD..HEAD", "^HEAD", "HEAD:roles.json", ""])("%j is no commit", (ref) => {
  expect(committed().run("diff", "--", ref)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("names no commit") });
});

test("outside a repository it says so", () => {
  expect(onDisk({ catalog }).run("diff", "HEAD")).toMatchObject({ status: 2, stderr: expect.stringContaining("Git says") });
});

test("a project in a folder, with links, UTF-16 and an ignored enum, is read as the disk would be", () => {
  const app = folderWith({
    ".gitignore": "tokens.ts",
    "wéb app/rbac-lens.json": { catalog: "../shared/catalog.json", roles: "linked/roles.json" },
    "wéb app/tokens.ts": 'export enum T { A = "ui:a" }',
    "wéb app/Page.tsx": `import { T } from "./tokens";\n${PAGE.replace('"ui:a"', "T.A")}`,
    "shared/catalog.json": catalog,
    "shared/roles.json": Buffer.from(`\uFEFF${JSON.stringify(roles)}`, "utf16le"),
  });
  fs.symlinkSync("../shared", `${app.root}/wéb app/linked`);
  committed(app);
  app.write("wéb app/Page.tsx", app.read("wéb app/Page.tsx").replaceAll("\n", "\r\n"));
  expect(app.json("diff", "HEAD").roles).toEqual([]);
  app.write("shared/roles.json", { clerk: [] });
  expect(app.json("diff", "HEAD").roles).toEqual([{ ...LOSS[0], hidden: ["wéb app/Page.tsx:3:28"] }]);
});

test("roles in a submodule are read at its old commit", () => {
  const inner = committed(folderWith({ "roles.json": roles }));
  const app = committed(onDisk({ catalog, config: { roles: "inner/roles.json" }, "Page.tsx": PAGE }));
  app.git("submodule", "add", inner.root, "inner");
  app.commit();
  app.write("inner/roles.json", { clerk: [] });
  expect(app.json("diff", "HEAD").roles).toEqual(LOSS);
});

test("a commit without a config is read with today's, and one without roles had none", () => {
  const { "rbac-lens.json": config, ...files } = projectFiles({ catalog, roles, "Page.tsx": PAGE });
  const app = committed(folderWith({}));
  folderWith(files, app.root);
  app.commit();
  app.write("rbac-lens.json", config);
  expect(app.json("diff", "HEAD").roles).toEqual([]);
  expect(app.json("diff", "HEAD^").roles).toMatchObject([{ role: "clerk", gained: ["ui:a"], shown: ["Page.tsx:2:31"] }]);
});

test("broken roles on either side stop it", () => {
  const app = committed();
  app.write("roles.json", { clerk: ["ui", "!"] });
  expect(app.run("diff", "HEAD")).toMatchObject({ status: 2, stdout: "" });
  app.commit();
  app.write("roles.json", roles);
  expect(app.run("diff", "HEAD")).toMatchObject({ status: 2, stderr: expect.stringContaining("There, roles.json:4:6 has an error") });
});

test("a huge change fits a comment, with every role named and its name as text", () => {
  const names = ["`</details> @team", ...Array.from({ length: 49 }, (_, index) => `role-${index}`)];
  const all = (grants) => Object.fromEntries(names.map((name) => [name, grants]));
  const app = committed(onDisk({ catalog: Array.from({ length: 500 }, (_, index) => `ui:item-${index}`), roles: all([]) }));
  app.write("roles.json", all(["ui"]));
  const { stdout } = app.run("diff", "HEAD", "--format", "markdown");
  expect(stdout.length).toBeLessThan(65_536);
  expect(stdout.match(/^#### /gm)).toHaveLength(50);
  expect(stdout).toContain("#### `` `</details> @team ``");
  expect(stdout).toContain("cut to fit");
});

test.each([[[]], [["--sparse-index"]]])("in a sparse checkout %j, an absent file is as it is stored", (flags) => {
  const app = committed(onDisk({ catalog, roles, "far/Page.tsx": PAGE, "near/a.ts": "" }));
  app.git("sparse-checkout", "set", ...flags, "near");
  expect([fs.existsSync(`${app.root}/far`), app.json("diff", "HEAD").roles]).toEqual([false, []]);
  app.write("roles.json", { clerk: [] });
  expect(app.json("diff", "HEAD").roles).toEqual([{ ...LOSS[0], hidden: ["far/Page.tsx:2:31"] }]);
});

test("what a sparse clone has not fetched is named, and is not called removed", () => {
  const origin = committed(onDisk({ catalog, roles, "Page.tsx": PAGE, "far/Other.tsx": `// Another.\n${PAGE}` }));
  origin.git("config", "uploadpack.allowFilter", "true");
  const app = folderWith({});
  const env = { ...process.env, GIT_NO_LAZY_FETCH: undefined };
  execFileSync("git", ["clone", "--sparse", "--filter=blob:none", `file://${origin.root}`, app.root], { stdio: "pipe", env });
  app.write("roles.json", { clerk: [] });
  const { stdout, stderr } = app.run("diff", "HEAD", "--format", "json");
  expect([JSON.parse(stdout).roles, stderr]).toEqual([LOSS, expect.stringMatching(/^warning: Not compared.*far\/Other.tsx/)]);
});

test("a tracked file under an ignore pattern is on both sides", () => {
  const app = committed(onDisk({ catalog, roles, "build/Page.tsx": PAGE }));
  app.write(".gitignore", "build");
  app.commit();
  expect(app.json("diff", "HEAD").roles).toEqual([]);
  app.git("rm", "build/Page.tsx");
  expect(app.json("diff", "HEAD").roles).toEqual([{ ...LOSS[0], lost: [], hidden: ["build/Page.tsx:2:31"] }]);
});

test("it lists the findings that a change brings, and not those that only move", () => {
  const app = committed(onDisk({ ...REFUSED_APP, "app/Invoice.tsx": MENDED_INVOICE, "old.ts": 'hasAccess("ui:typo");' }));
  app.write("app/Invoice.tsx", REFUSED_APP["app/Invoice.tsx"]);
  fs.renameSync(`${app.root}/old.ts`, `${app.root}/new.ts`);
  expect(app.json("diff", "HEAD").findings).toMatchObject([{ file: "app/Invoice.tsx", line: 2, message: REFUSED_MESSAGE }]);
  expect(app.run("diff", "HEAD", "--format", "markdown").stdout).toContain(
    "### 1 new finding\n\n- `app/Invoice.tsx:2:58` support can press",
  );
});
