import { describe, expect, test } from "vitest";
import { fixture } from "../../support/fixture.ts";
import { component, DEFINITIONS } from "../guards/who.ts";

const RULES = { "no-redundant-check": "warn", "prefer-token-check": "warn" };
const HOOKS = 'export const useRights = () => ({ canRemove: hasAccess("ui:remove") });';

function project(body, { head = "", ...more } = {}) {
  const checks = [{ call: "mayIn", token: "1" }];
  return fixture({
    ...DEFINITIONS,
    config: { rules: RULES, checks },
    "hooks.ts": HOOKS,
    "Page.tsx": `${head}\n${component(body)}`,
    ...more,
  });
}

describe("no-unreachable-ui", () => {
  const marked = (...given) => project(...given).marked("no-unreachable-ui");

  test.each([
    "return hasAccess('ui:audit') && <X><Y /></X>;",
    "return <AccessGate resource='ui:edit' fallback={<p>{hasAccess('ui:remove') && <X />}</p>} />;",
    "if (canEdit) return null; return <div>{canEdit && <X />}</div>;",
    "const locked = !canEdit; return locked && <p>{props.rows.map(() => (locked ? null : <X />))}</p>;",
    "const x = <X />; return canEdit && <p>{!canEdit && x}</p>;",
    "const items = []; if (!canEdit) items.push(<X />); return canEdit && items;",
    "let mode = 'view'; if (canEdit) mode = 'edit'; return !canEdit && mode === 'edit' && <X />;",
    "return [{ show: hasAccess('ui:audit'), body: <X /> }].filter((tab) => tab.show).map((tab) => tab.body);",
    "if (canEdit) redirect('/'); return <p>{hasAccess('ui:remove') && <X />}</p>;",
    "return session.user.role === 'admin' && !canEdit && <X />;",
  ])("reports %s", (body) => expect(marked(body)).toEqual(["X"]));

  test("follows a hook from another file, and a component of the same file", () => {
    expect(marked("return !canEdit && useRights().canRemove && <X />;", { head: 'import { useRights } from "./hooks";' })).toEqual(["X"]);
    expect(marked("return <Part on={canEdit} />;", { head: "const Part = ({ on }) => on && !hasAccess('ui:view') && <X />;" })).toEqual([
      "X",
    ]);
  });

  test.each([
    "return !hasAccess('ui:view') && <X />;",
    "return (hasAccess('ui:audit') || props.isOwner) && <X />;",
    "return session.user.role === 'viewer' && canEdit && <X />;",
    "return mayIn(props.from, 'ui:edit') && !mayIn(props.to, 'ui:edit') && <X />;",
    "return hasAccess(props.token) && !canEdit && <X />;",
    "return hasAccess('ui:mistyped') && <X />;",
    "return <X disabled={!hasAccess('ui:audit')} />;",
    "const x = <X />; return <>{hasAccess('ui:audit') && x}{x}</>;",
  ])("accepts %s", (body) => expect(marked(body)).toEqual([]));

  test("counts a combination of roles", () => {
    const body = "return canEdit && hasAccess('ui:audit') && <X />;";
    expect(marked(body, { roles: { editor: ["ui:edit"], auditor: ["ui:audit"] } })).toEqual([]);
    expect(marked(body, { roles: { editor: ["ui:edit", "!ui:audit"], auditor: ["ui:audit"] } })).toEqual(["X"]);
  });

  test("is silent without roles, and says what is asked", () => {
    const body = "return hasAccess('ui:audit') && <X />;";
    expect(marked(body, { roles: undefined })).toEqual([]);
    expect(project(body).messages("no-unreachable-ui")).toEqual(["Nobody can see <X>: no role or combination of roles meets ui:audit."]);
  });
});

describe("no-redundant-check", () => {
  const marked = (body) => project(body).marked("no-redundant-check");

  test.each([
    ["return canEdit && <p>{hasAccess('ui:edit') && <X />}</p>;", "hasAccess('ui:edit')"],
    ["if (!canEdit) return null; return <X disabled={!canEdit} />;", "canEdit"],
    ["return !canEdit && <AccessGate resource='ui:edit'><X /></AccessGate>;", "<AccessGate resource='ui:edit'>"],
  ])("reports %s", (body, check) => expect(marked(body)).toEqual([check]));

  test.each([
    "return hasAccess('ui:remove') && canEdit && <X />;",
    "return (canEdit || props.isOwner) && <p>{canEdit && <X />}</p>;",
    "return canEdit && <X onClick={() => { if (canEdit) save(); }} />;",
    "return mayIn(props.from, 'ui:view') && mayIn(props.to, 'ui:view') && <X />;",
  ])("accepts %s", (body) => expect(marked(body)).toEqual([]));
});

describe("prefer-token-check", () => {
  test("reports a role's name that decides UI, and no other", () => {
    const body =
      "if (session.user.role === 'viewer') track(); return <>{session.user.role === 'admin' && <X />}<Y disabled={session.user.role === 'editor'} /></>;";
    expect(project(body).marked("prefer-token-check")).toEqual(["admin", "editor"]);
  });
});
