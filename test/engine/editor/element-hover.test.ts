import { expect, test } from "vitest";
import { elementsIn } from "../../../engine/api/answers.ts";
import { PLAIN_TEXT } from "../../../engine/api/completion.ts";
import { elementHover, tagHint, tokenHints } from "../../../engine/api/editor.ts";
import { fixture, ROOT } from "../../support/fixture.ts";

const FILE = `${ROOT}/P.tsx`;
const SHOP = { catalog: ["ui:edit", "ui:view", "ui:sell"], roles: { admin: ["ui"], member: ["ui:view"], guest: [] } };
const setOf = (name) => ({ catalog: `${name}.json`, roles: `${name}-roles.json`, checks: [{ call: `${name}Can` }] });
const TWO_SETS = {
  config: { sets: { app: setOf("app"), org: setOf("org") } },
  "app.json": ["ui:edit"],
  "org.json": ["org:pay"],
  "app-roles.json": { owner: ["ui"], member: [] },
  "org-roles.json": { owner: ["org"], guest: [] },
};

function open(body, definitions) {
  const text = `import { Kit, compute, useThing } from "kit";
export default function P({ isAuthor, post, user }) { const can = hasAccess("ui:edit");
${body} }`;
  return { text, project: fixture({ ...definitions, "P.tsx": text }).project };
}

/** The lines of the hover on <X>, after its title. */
function hoverOf(body, definitions = SHOP) {
  const { text, project } = open(body, definitions);
  return elementHover(project, FILE, text.indexOf("<X") + 1, PLAIN_TEXT)
    ?.text.split("\n")
    .slice(1);
}

test.each([
  ["return (can || isAuthor) && <X />", "member, guest also see it when isAuthor · P.tsx:3"],
  ['return (hasAccess("ui:view") || isAuthor) && <X />', "guest also sees it when isAuthor · P.tsx:3"],
  ["const thing = useThing(); return (can || !thing.locked) && <X />", "member, guest also see it unless thing.locked · P.tsx:3"],
  ['return (can || post.state !== "locked") && <X />', 'member, guest also see it when post.state !== "locked" · P.tsx:3'],
  ["const ok = can || isAuthor; if (!ok) return null; return <X />", "member, guest also see it when isAuthor · P.tsx:3"],
  ["return (can || (isAuthor && post.draft)) && <X />", "member, guest depend on isAuthor and post.draft · P.tsx:3"],
  [
    'return user.role === "admin" && <X />',
    "every role depends on user.role at P.tsx:3. If that is the viewer's role, add it to roleExpressions.",
  ],
  [
    'return hasRole("admin") && <X />',
    'every role depends on hasRole("admin") at P.tsx:3. If that checks the viewer\'s role, add it to checks.',
  ],
  ["return hasAccess(post.token) && <X />", "every role depends on hasAccess(post.token) at P.tsx:3. Write its token as a constant."],
  [
    "return compute(/* why */ can, // not\n'//') && <X />",
    "every role depends on compute( can, '//'), which is worked out from a check · P.tsx:3",
  ],
])("a doubt is one line: %s", (body, expected) => {
  expect(hoverOf(body).filter((line) => line.startsWith("?"))).toEqual([`? ${expected}`]);
});

test.each([
  ["return can && post && can && <X />", ["Shown by ui:edit"]],
  ["return !can && <X />", ["Shown without ui:edit"]],
  ['const x = <X />; return can ? <a>{x}</a> : hasAccess("ui:view") && <b>{x}</b>', ["Shown by ui:edit or ui:view"]],
  ['const x = <X />; return hasAccess("ui:view") && (can ? <a>{x}</a> : <b>{x}</b>)', ["Shown by ui:view"]],
  ['return hasAccess("ui:view") && <X disabled={!can || post.busy} />', ["Shown by ui:view", "Enabled by ui:edit"]],
  ["return <X disabled={!can && !isAuthor} />", ["? member, guest can use it when isAuthor", "Enabled by ui:edit"]],
])("a guard is told by its meaning: %s", (body, expected) => {
  expect(
    hoverOf(body)
      .slice(1)
      .map((line) => line.split(" · ")[0]),
  ).toEqual(expected);
});

test("a comparison of the viewer's role names that role alone", () => {
  const definitions = { ...SHOP, config: { roleExpressions: ["user.role"] } };
  expect(hoverOf('return user.role !== "guest" && user.role === "member" && <X />', definitions)[1]).toBe(
    "Shown by the role member · P.tsx:3",
  );
});

test("a translation's key gives way to its English text in the title", () => {
  const { text, project } = open('return can && <a>{t("menu.save")}</a>', { ...SHOP, "i18n/en.json": { menu: { save: "Save" } } });
  expect(elementHover(project, FILE, text.indexOf("<a") + 1, PLAIN_TEXT).text).toMatch(/^Save\n✓ admin/);
});

test.each([
  ["<XyButton icon={<Trash />} disabled={!can} />", "Trash xy button"],
  ["<div><h2>Keys</h2>{can && <X />}</div>", 'X under "Keys"'],
  ["can && <X />", "<X>"],
])("without a label, %s has the title %s", (jsx, title) => {
  const { text, project } = open(`return ${jsx};`, SHOP);
  expect(elementHover(project, FILE, text.indexOf("<X") + 1, PLAIN_TEXT).text.split("\n")[0]).toBe(title);
});

test("an element that shows whatever the check says has no hover", () => {
  expect(hoverOf("const x = <X />; return can ? <a>{x}</a> : <b>{x}</b>")).toBeUndefined();
});

test("a set that does not decide is left out, and a doubt of all sets is told once", () => {
  expect(hoverOf('return orgCan("org:pay") && <X />', TWO_SETS)).toEqual([
    "✓ owner · ✗ hidden from guest (org)",
    "Shown by org:pay · P.tsx:3",
  ]);
  expect(hoverOf('return user.role === "owner" && <X />', TWO_SETS)).toEqual([
    expect.stringMatching(/^\? every role depends on user.role/),
  ]);
});

test("a hover has at most eight lines, and says what it leaves out", () => {
  const catalog = Array.from({ length: 8 }, (_, index) => `ui:t${index}`);
  const returns = catalog.map((token) => `if (!hasAccess("${token}")) return null;`).join("\n");
  const lines = hoverOf(`${returns} return <X />`, { catalog: [...catalog, "ui:edit"], roles: { admin: ["ui"], guest: [] } });
  expect([lines.length + 1, lines.at(-1)]).toEqual([8, "Shown by ui:t5 · P.tsx:8 (and 2 more guards)"]);
});

test.each([
  ["return can && <X />", SHOP, "✓ admin · hidden from member, guest"],
  ["return <X disabled={!can} />", SHOP, "✓ admin · disabled for member, guest"],
  ['return hasAccess("ui:view") &&\n<X disabled={!can} />', SHOP, "✓ admin · disabled for member · else hidden"],
  ['return hasAccess("ui:view") && <X disabled={!can} />', SHOP, "disabled for member · hidden from guest"],
  ["return (can || isAuthor) && <X />", SHOP, "✓ admin · depends for member, guest"],
  ['const pays = orgCan("org:pay");\nreturn <X disabled={!pays} />', TWO_SETS, "✓ owner · disabled for guest (org)"],
])("a tag's hint tells hidden from disabled, and names a set whose roles share names: %s", (body, definitions, expected) => {
  const { project } = open(body, definitions);
  expect(tagHint(elementsIn(project, FILE)[0], tokenHints(project, FILE)).label).toBe(expected);
});

test("a tag that every role gets has no hint", () => {
  const { project } = open("return can && <X />", { ...SHOP, roles: { admin: ["ui"], member: ["ui"] } });
  expect(tagHint(elementsIn(project, FILE)[0], [])).toBeUndefined();
});

test("a token's hint follows its closing quote, or the constant that stands for it", () => {
  const { text, project } = open('const VIEW = "ui:view"; hasAccess(VIEW); hasAccess("ui:typo"); hasAccess(post.token);', SHOP);
  expect(tokenHints(project, FILE).map(({ place, label }) => `${text.slice(place.end - 5, place.end)} ${label}`)).toEqual([
    'edit" admin',
    "(VIEW admin, member",
  ]);
});
