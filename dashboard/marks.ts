import { type ControlData, type ScreenData, type SetData, SIGNS, type View, type Viewer } from "../engine/api/dashboard-page.ts";
import { h } from "./element.ts";

export const legendOf = (meanings: Partial<Record<View, string>>): HTMLElement =>
  h(
    "ul",
    { className: "reasons hanging" },
    Object.entries(meanings).map(([view, words]) => h("li", { className: view }, h("b", {}, SIGNS[view as View]), words)),
  );

export const labelOf = ({ label, about, tag }: ControlData): string => label ?? about ?? `<${tag}>`;

export const titleOf = ({ kind, title }: ScreenData): string => (kind === "page" ? title : `${kind === "layout" ? "On" : "In"} ${title}`);

export const viewersOf = (sets: SetData[]): Viewer[] => sets.flatMap((set) => set.viewers.map((_, index) => ({ set, index })));

export const nameOf = ({ set, index }: Viewer): string => set.viewers[index]!.name;
