import type { DashboardData, Viewer } from "../engine/api/dashboard-page.ts";
import { comparison } from "./comparison.ts";
import { fill, h } from "./element.ts";
import { nameOf, viewersOf } from "./marks.ts";
import { rolePage } from "./role-page.ts";

/** One role's page, or two roles compared. The address says which, so that it can be passed on. */
export function rolesView({ app, sets }: DashboardData, address: URLSearchParams, moved: () => void): HTMLElement {
  const viewers = viewersOf(sets);
  const hasGroups = sets.filter((set) => set.viewers.length).length > 1;
  const idOf = (viewer: Viewer): string => (hasGroups ? `${viewer.set.name}/` : "") + nameOf(viewer);
  const view = h("div", { className: "whole" });

  const picker = (label: string, key: string, choices: Viewer[], chosen: Viewer | undefined, none?: string): HTMLElement => {
    const options = choices.map((viewer) => h("option", { value: idOf(viewer), selected: viewer === chosen }, idOf(viewer)));
    const select = h("select", { name: key, ariaLabel: label }, none && h("option", { value: "" }, none), options);
    select.onchange = () => {
      if (select.value) address.set(key, select.value);
      else address.delete(key);
      show();
      moved();
      view.querySelector<HTMLElement>(`[name=${key}]`)?.focus();
    };
    return h("label", {}, label, select);
  };
  const show = (): void => {
    const role = viewers.find((viewer) => idOf(viewer) === address.get("role")) ?? viewers[0]!;
    const others = viewers.filter((viewer) => viewer.set === role.set && viewer !== role);
    const other = others.find((viewer) => idOf(viewer) === address.get("with"));
    const tools = [
      picker("Role", "role", viewers, role),
      ...(others.length ? [picker("Compare with", "with", others, other, "no other")] : []),
    ];
    fill(
      view,
      other
        ? comparison(app, [role, other], tools)
        : h("div", { className: "view wide" }, h("div", { className: "toolbar" }, tools), rolePage(app, role)),
    );
  };
  show();
  return view;
}
