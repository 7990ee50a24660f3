import { describe, expect, test } from "vitest";
import { answersFor } from "../../../engine/analysis/guards/answer.ts";
import { requirementsOf } from "../../../engine/analysis/guards/requirements.ts";
import { component, elementOf, who } from "./who.ts";

const CHECKS = [
  { call: "demand", effect: "throws" },
  { call: "ask", allowed: "ok", denied: "error" },
  { call: "useHasRole", role: "0" },
  { element: "Locked", token: "needs", effect: "disables" },
];
const page = (body, head = "") => ({ config: { checks: CHECKS }, "Page.tsx": `${head}\n${component(body)}` });

describe.each([
  [
    "yes yes no",
    [
      "return <Collapse open={canEdit}><$0X /></Collapse>;",
      "const { data } = useQuery({ queryFn: () => hasAccess('ui:edit') }); return data && <$0X />;",
      "const [shown, show] = useState(false); useEffect(() => { if (canEdit) show(true); }); return shown && <$0X />;",
      "const [shown] = useState(canEdit); return shown && <$0X />;",
      "return !props.loading && canEdit && <$0X />;",
      "return !canEdit || <$0X />;",
      "return (canEdit ? null : 1) ?? <$0X />;",
      "if (canEdit === false) return null; return <$0X />;",
      "switch (true) { case props.busy: return null; case canEdit: return <$0X />; }",
      "if (!canEdit) throw new Error(); return <$0X />;",
      "if (!canEdit) notFound(); return <$0X />;",
      "demand('ui:edit'); return <$0X />;",
      "const { ok } = ask('ui:edit'); return ok && <$0X />;",
      "const result = ask('ui:edit'); if (result.error) return null; return <$0X />;",
      "const shown = useMemo(() => canEdit && props.open, [canEdit]); return shown && <$0X />;",
      "const x = <$0X />; return <div>{canEdit && x}</div>;",
      "return props.rows.map((row) => canEdit && <$0X key={row.id} />);",
      "const actions = [...(canEdit ? [{ icon: <$0X /> }] : [])]; return <Menu actions={actions} />;",
      "return <AccessGate resource='ui:view'><AccessGate resource='ui:edit'><p><$0X /></p></AccessGate></AccessGate>;",
      "return <AccessGate resource={['ui:remove', 'ui:edit']} mode='any'><$0X /></AccessGate>;",
      "return useHasAccess(['ui:view', 'ui:edit'], 'all') && <$0X />;",
      "return session.user.role !== 'viewer' && <$0X />;",
      "const { role } = session.user; return ['admin', 'editor'].includes(role) && <$0X />;",
      "return !useHasRole('viewer') && <$0X />;",
      "const hasAccess = useHasAccess('ui:edit') && props.open; return hasAccess && <$0X />;",
      "return canEdit && !props.hasAccess && <$0X />;",
      "const { hasAccess: isMember } = props; return canEdit && !isMember && <$0X />;",
      "return ['ui:edit', 'ui:remove'].some(props.hasAccess) && <$0X />;",
      "return <Dialog open={canEdit && props.open}><DialogContent><$0X /></DialogContent></Dialog>;",
      "return <div hidden={!canEdit}><$0X /></div>;",
    ],
  ],
  [
    "no no yes",
    [
      "return canEdit ? null : <$0X />;",
      "if (canEdit) return null; return <$0X />;",
      "return <AccessGate resource='ui:edit' fallback={<$0X />}><Y /></AccessGate>;",
      "try { demand('ui:edit'); return null; } catch { return session.user.role === 'viewer' && <$0X />; }",
    ],
  ],
  [
    "yes yes disabled",
    [
      "return <$0X disabled={!canEdit || props.busy} />;",
      "return <Locked needs='ui:edit'><$0X /></Locked>;",
      "return <fieldset disabled={!canEdit}><$0input /></fieldset>;",
    ],
  ],
  [
    "yes yes depends",
    [
      "return (canEdit || props.isAuthor) && <$0X />;",
      "const { data } = useQuery({ enabled: canEdit && props.open }); return data && <$0X />;",
      "const { data } = useQuery({ enabled: canEdit }); return !data && <$0X />;",
    ],
  ],
  ["depends depends no", ["let shown; for (const row of props.rows) if (shown === undefined) shown = canEdit; return shown && <$0X />;"]],
  ["depends depends depends", ["return hasAccess(props.token) && <$0X />;", "return props.member.user.role === 'admin' && <$0X />;"]],
  [
    "yes yes yes",
    [
      "const save = () => { if (!canEdit) return; }; return <$0X onClick={save} />;",
      "useEffect(() => { if (!canEdit) return; }); return <$0X />;",
      "{ const canEdit = props.other; return canEdit && <$0X />; }",
      "return <Dialog open={canEdit && props.open}><DialogTrigger><$0X /></DialogTrigger></Dialog>;",
      "const trigger = <$0X />; return <Dialog open={canEdit}>{trigger}{props.open && <DialogContent />}</Dialog>;",
      "const Label = ({ allowed, children }) => <p>{allowed || <Lock />}{children}</p>; return <Label allowed={canEdit}><$0X /></Label>;",
      "return props.message.role === 'user' && <$0X />;",
      "return <$0AccessGate resource='ui:edit' fallback='No' />;",
      "const again = () => later(() => again()); return later(again) && <$0X />;",
    ],
  ],
])("admin, editor and viewer get: %s", (expected, bodies) => {
  test.each(bodies)("%s", (body) => expect(who(page(body))).toBe(expected));
});

test("a function of the app's own that is named redirect does not end the component", () => {
  expect(who(page("if (!canEdit) redirect(); return <$0X />;", "function redirect() {}"))).toBe("yes yes yes");
});

test("a check of another set is an other condition", () => {
  const sets = {
    project: { catalog: "catalog.json", roles: "roles.json" },
    team: { preset: "exact", extraTokens: ["invite"], roles: "team.json", checks: [{ call: "teamCan" }] },
  };
  const files = { ...page("return canEdit && teamCan('invite') && <$0X />;"), "team.json": { owner: ["invite"], guest: [] } };
  expect(who({ ...files, "rbac-lens.json": { sets } })).toBe("yes yes no yes no");
});

test("an answer names the grant that decides it, or what it depends on", () => {
  const roles = { admin: ["ui"], support: ["ui", "!ui:edit"] };
  const reasons = (body) => answersFor(elementOf({ ...page(body), roles })).map(({ because }) => because);
  expect(reasons("return canEdit && <$0X />;")).toEqual(["holds ui:edit by ui", "lacks ui:edit (denied by !ui:edit)"]);
  expect(reasons("return (canEdit || isAuthor) && <$0X />;")[1]).toBe(
    "lacks ui:edit (denied by !ui:edit); depends on isAuthor at Page.tsx:4",
  );
});

test("without roles, the guard is still stated in tokens, from outside in", () => {
  const element = elementOf({ ...page("if (!hasAccess('ui:view')) return null; return canEdit && <$0X />;"), roles: undefined });
  expect(requirementsOf(element).map(({ choices }) => choices[0].atom.token)).toEqual(["ui:view", "ui:edit"]);
});
