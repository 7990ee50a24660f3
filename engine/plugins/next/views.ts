import { Decisions, NEVER } from "../../logic/decisions.ts";
import { allOf, type Formula, hasPermissions, not, TRUE } from "../../logic/formula.ts";
import { branchesOf, type Plain, type Value } from "../../eval/value.ts";
import { behind, sentIn, thrownIn } from "./calls.ts";
import { PageElements, type Markup } from "./elements.ts";
import type { CallSite } from "../../analysis/routes/models.ts";
import { anyStop, casesOf, failure, hasStatus, refusal, type Stop, under, unread, unsure } from "../../analysis/routes/stops.ts";
import { soundsLikeDenial, soundsLikeGuard, soundsLikePlaceholder, soundsLikeRefusal, speaksOfVisitor } from "./words.ts";
import type { Ending } from "../../analysis/routes/endings.ts";

/** Components beneath a page or layout that are read for what they do to the whole route. */
const MAX_DEPTH = 6;

/** A message or a placeholder is short. In a longer view, only the outer tag's name says what it is. */
const SHORT_VIEW = 300;

/** Reads what a page or layout returns: whether the route's content is shown, or something in its place. */
export class Views {
  private readonly site: CallSite;
  private readonly elements: PageElements;

  constructor(site: CallSite) {
    this.site = site;
    this.elements = new PageElements(site.visit);
  }

  /** When a layout or a wrapper leaves out what it was given. */
  around(value: Value, target: Value): Stop[] {
    if (value === target || !this.elements.holds(value, target)) return [];
    return casesOf(value, this.site.frame).flatMap(([branch, when]) =>
      under(when, this.elements.holds(branch, target) ? this.inside(branch, target) : [this.instead(branch)]),
    );
  }

  /** When a page shows something other than its content. */
  content(value: Value, depth = 0): Stop[] {
    const cases = casesOf(value, this.site.frame);
    const main = this.mainOf(cases);
    if (!main || depth > MAX_DEPTH) return [];
    return cases.flatMap(([view, when]) => {
      if (view === main) return under(when, this.beneath(view, depth));
      if (this.isFullView(view)) return under(when, this.beneath(view, depth));
      // A home page that invites visitors to sign in may be all that it is meant to be.
      const isWelcome = this.isRefusal(view) && !soundsLikeDenial(this.wordsIn(view)) && this.site.visit.path() === "/";
      return under(when, [
        this.isStandIn(view) && !isWelcome ? this.instead(view) : unsure({ kind: "other view" }, view.at, this.site.frame),
      ]);
    });
  }

  /** What the components anywhere in a view do to the whole route, as a `redirect()` in a sidebar does. */
  within(value: Value, isOnServer: boolean, depth = 0): Stop[] {
    return casesOf(value, this.site.frame).flatMap(([view, when]) => {
      const markup = this.elements.markupOf(view);
      if (!markup)
        return view.kind === "list"
          ? view.items.flatMap((item) => under(allOf([when, item.when]), this.within(item.value, isOnServer, depth)))
          : [];
      const gate = this.gateOf(markup);
      const result =
        !gate && depth < MAX_DEPTH && (soundsLikeGuard(markup.name) || (isOnServer && isServerComponent(markup)))
          ? this.elements.rendered(markup)
          : undefined;
      if (!result) return under(allOf([when, gate ?? TRUE]), this.within(markup.content, isOnServer, depth));
      const own = [...thrownIn(result).filter((stop) => stop.kind === "refusal" || hasStatus(stop, 404)), ...sentIn(result)];
      return under(when, [...own, ...this.within(result.value, isOnServer, depth + 1)]);
    });
  }

  private inside(value: Plain, target: Value): Stop[] {
    const { elements } = this;
    if (elements.shows(value, target)) return [];
    const markup = elements.markupOf(value);
    const inParts = (): Stop[] => {
      const [first = [], ...others] = elements
        .partsOf(value, target)
        .filter((part) => elements.holds(part, target))
        .map((part) => this.around(part, target));
      return under(allOf(others.map(anyStop)), first);
    };
    if (!markup) return inParts();
    const gate = this.gateOf(markup);
    if (gate && elements.holds(markup.content, target))
      return [refusal({ kind: "hidden" }, value.at, not(gate)), ...under(gate, this.around(markup.content, target))];
    const result = elements.rendered(markup);
    if (result && elements.holds(result.value, target))
      return [...thrownIn(result), ...sentIn(result), ...this.around(result.value, target)];
    return [...this.doubtOf(markup), ...inParts()];
  }

  /** A page's outermost elements may be wrappers, or the one component that is the page. */
  private beneath(view: Plain, depth: number): Stop[] {
    const markup = this.elements.markupOf(view);
    if (!markup) return [];
    const { children, content } = markup;
    const child = markup.only();
    // A choice inside a frame counts only when one side says that access is denied.
    const isWhole = (value: Value): boolean =>
      !markup.name || value.kind === "element" || branchesOf(value).some((side) => soundsLikeDenial(this.wordsIn(side)));
    const only = child && isWhole(child) ? child : undefined;
    const inner = only ? this.content(only, depth + 1) : [];
    const gate = this.gateOf(markup);
    if (gate) return [refusal({ kind: "hidden" }, view.at, not(gate)), ...under(gate, inner)];
    const result = this.elements.rendered(markup);
    if (!result) return [...(children.length ? this.doubtOf(markup) : []), ...inner];
    const shown = children.length ? [...this.around(result.value, content), ...inner] : this.content(result.value, depth + 1);
    return [...thrownIn(result), ...sentIn(result), ...shown];
  }

  /** Of several views, the content is the one that is far the largest, or else the one for a user who holds everything. */
  private mainOf(cases: [Plain, Formula][]): Plain | undefined {
    const shown = cases.filter(([view]) => view.kind !== "literal");
    const views = shown.filter(([view]) => !this.isStandIn(view));
    if (views.length < 2) return (views[0] ?? shown.at(-1))?.[0];
    const sizeOf = ([{ at }]: [Plain, Formula]): number => at.end - at.start;
    const [largest, second] = views.toSorted((a, b) => sizeOf(b) - sizeOf(a));
    if (sizeOf(largest!) > Math.max(SHORT_VIEW, 2 * sizeOf(second!))) return largest![0];
    const isForHolder = (when: Formula): boolean =>
      !hasPermissions(when) ||
      new Decisions().of(when, (atom) => (atom.kind === "token" || atom.kind === "role" ? true : undefined)) !== NEVER;
    return (views.findLast(([, when]) => isForHolder(when)) ?? views.at(-1)!)[0];
  }

  /** Too long to be a message, and with no word of signing in or of access. */
  private isFullView(view: Plain): boolean {
    if (view.kind !== "element" || view.at.end - view.at.start < SHORT_VIEW / 2 || this.isStandIn(view)) return false;
    const words = this.site.visit.evaluator.reading.files.slice(view.at).replace(/\b\w+=\{[^{}]*\}|className="[^"]*"|\{[\w.?]*\}/g, "");
    return !soundsLikeRefusal(words) && !speaksOfVisitor(words);
  }

  private wordsIn(view: Plain): string {
    const isShort = view.at.end - view.at.start <= SHORT_VIEW;
    return view.kind !== "element"
      ? ""
      : isShort
        ? this.site.visit.evaluator.reading.files.slice(view.at)
        : (this.elements.markupOf(view)?.name ?? "");
  }

  /** A sign-in form is a refusal anywhere but on the sign-in page. */
  private isRefusal(view: Plain): boolean {
    return soundsLikeRefusal(this.wordsIn(view)) && !soundsLikeRefusal(this.site.visit.path() ?? "");
  }

  private isStandIn(view: Plain): boolean {
    return view.kind === "literal" || this.isRefusal(view) || soundsLikePlaceholder(this.wordsIn(view));
  }

  private instead(view: Plain): Stop {
    const ending: Ending = view.kind === "literal" ? { kind: "blank" } : { kind: "stand-in", tag: this.elements.markupOf(view)?.name };
    return (this.isRefusal(view) ? refusal : failure)(ending, view.at);
  }

  private gateOf({ node, frame }: Markup): Formula | undefined {
    return node.type === "JSXElement" ? this.site.visit.checks.gate(node, frame) : undefined;
  }

  private doubtOf({ name, node, frame }: Markup): Stop[] {
    return /^[A-Z]/.test(name) && soundsLikeGuard(name) ? [unread(`<${name}> cannot be read`, frame.module.place(node))] : [];
  }
}

function isServerComponent(markup: Markup): boolean {
  const written = markup.component();
  const component = written && written.kind !== "choice" ? behind(written) : undefined;
  return (
    component?.kind === "function" &&
    !component.frame.module.program.body.some((first) => "directive" in first && first.directive === "use client")
  );
}
