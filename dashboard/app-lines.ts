import { answerOf, type AppData, type ControlData, type ScreenData, type Viewer } from "../engine/api/dashboard-page.ts";
import type { Answer, Line } from "./answer-table.ts";
import { code, h, longList, pathText } from "./element.ts";
import { labelOf, titleOf } from "./marks.ts";

const SHARED = "Several pages show it, in a way that could not be told apart. On this one, a role may get less than is shown here.";

const OPEN: Answer = { view: "yes", because: "no check guards it" };

/** Pages, controls and endpoints as the lines of a table with these columns. */
export class AppLines {
  private readonly app: AppData;
  private readonly viewers: Viewer[];

  constructor(app: AppData, viewers: Viewer[]) {
    this.app = app;
    this.viewers = viewers;
  }

  ofScreen(screen: ScreenData): Line {
    const { kind, paths, guard, controls } = screen;
    const details = (): (HTMLElement | false)[] => [
      kind === "file" && h("p", {}, "No route was seen to show this file."),
      paths.length > 1 && longList("", paths, (path) => h("li", {}, pathText(path))),
    ];
    return this.line(guard, {
      name: titleOf(screen),
      words: paths.length > 1 && kind === "page" ? paths.join(" ") : "",
      details,
      lines: controls.map((control) => this.ofControl(control)),
    });
  }

  ofEndpoint(index: number): Line {
    const { name, at, guard } = this.app.endpoints[index]!;
    const details = (): HTMLElement[] => [h("p", {}, "An endpoint: what the server does when it is asked."), placeOf(at)];
    return this.line(guard, { name, className: "endpoint", details });
  }

  private ofControl(control: ControlData): Line {
    const { label, key, about, at, isControl, isShared, guard, calls } = control;
    const details = (): (HTMLElement | false)[] => [
      !isControl && h("p", {}, "A section or a text."),
      about !== undefined && h("p", {}, "It has no label of its own, so it is described."),
      isShared && h("p", {}, SHARED),
      key !== undefined && h("p", { className: "muted" }, "Translated from ", code(key)),
      placeOf(at),
    ];
    const className = (label ?? about) === undefined ? "unnamed" : isControl && label ? "" : "section";
    const lines = calls.map((call) => this.ofEndpoint(call));
    const line = this.line(guard, { name: labelOf(control), className, words: `${key ?? ""} ${at}`, details, lines });
    return isShared
      ? { ...line, answers: line.answers.map((answer) => answer && { ...answer, sign: answer.view === "no" ? "" : "†" }) }
      : line;
  }

  private line(index: number | undefined, line: Omit<Line, "answers">): Line {
    const guard = index === undefined ? undefined : this.app.guards[index];
    const needs = guard?.needs ?? "";
    return {
      ...line,
      needs,
      words: `${line.words ?? ""} ${needs}`,
      answers: this.viewers.map((viewer) => (guard && !guard.sets.length ? OPEN : answerOf(guard, viewer))),
      details: () => [...line.details(), !!needs && h("p", {}, `Needs ${needs}.`)],
    };
  }
}

const placeOf = (at: string): HTMLElement => h("p", { className: "muted" }, pathText(at));
