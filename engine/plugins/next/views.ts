import { Decisions, NEVER } from "../../logic/decisions.ts";
import { allOf, type Formula, hasPermissions, not, TRUE } from "../../logic/formula.ts";
import { branchesOf, type Plain, type Value } from "../../eval/value.ts";
import { behind } from "../../analysis/routes/request/calls.ts";
import { type CallSite, type Run, sentIn, thrownIn, type Visit } from "../../analysis/routes/models.ts";
import { PageElements, type Markup } from "./elements.ts";
import { anyStop, casesOf, failure, hasStatus, lost, refusal, type Stop, under, unread, unsure } from "../../analysis/routes/stops.ts";
import { soundsLikeDenial, soundsLikeGuard, soundsLikePlaceholder, soundsLikeRefusal } from "../../analysis/routes/request/words.ts";
import type { Ending } from "../../analysis/routes/endings.ts";
import { doubtOfTag } from "../../analysis/routes/permits/packages.ts";
import { publicName } from "../../analysis/routes/request/public-names.ts";
import { openingOf } from "./view-text.ts";
import { remember } from "../../base/memo.ts";

/** Reads what a page or layout returns: whether the route's content is shown, or something in its place. */
export class Views {
  private readonly site: CallSite;
  private readonly elements: PageElements;
  private readonly openings = new Map<Plain, string>();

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
  content(value: Value): Stop[] {
    const cases = casesOf(value, this.site.frame);
    const main = this.mainOf(cases);
    if (!main) return [];
    return cases.flatMap(([view, when]) => {
      if (view === main) return under(when, this.beneath(view));
      // A home page that invites visitors to sign in may be all that it is meant to be.
      const isWelcome = this.isRefusal(view) && !soundsLikeDenial(this.wordsIn(view)) && this.site.visit.request.path() === "/";
      return under(when, [
        this.isStandIn(view) && !isWelcome ? this.instead(view) : unsure({ kind: "other view" }, view.at, this.site.frame),
      ]);
    });
  }

  /** What the components anywhere in a view do to the whole route, as a `redirect()` in a sidebar does. */
  within(value: Value, isOnServer: boolean): Stop[] {
    return casesOf(value, this.site.frame).flatMap(([view, when]) => {
      const markup = this.elements.markupOf(view);
      if (!markup)
        return view.kind === "list"
          ? view.items.flatMap((item) => under(allOf([when, item.when]), this.within(item.value, isOnServer)))
          : [];
      const gate = this.gateOf(markup);
      const isRead = !gate && (this.mayRefuse(markup) || (isOnServer && isServerComponent(markup, this.site.visit)));
      const result = isRead ? this.elements.rendered(markup) : undefined;
      if (!result) return under(allOf([when, gate ?? TRUE]), this.within(markup.content, isOnServer));
      const own = [...thrownIn(result).filter((stop) => stop.kind === "refusal" || hasStatus(stop, 404)), ...sentIn(result)];
      return under(when, [...own, ...this.within(result.value, isOnServer)]);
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
    return [...(result ? this.doubtOfLost(markup, result) : this.doubtOf(markup)), ...inParts()];
  }

  /** A page's outermost elements may be wrappers, or the one component that is the page. */
  private beneath(view: Plain): Stop[] {
    const markup = this.elements.markupOf(view);
    if (!markup) return [];
    const { children, content } = markup;
    const child = markup.only();
    // A choice inside a frame counts only when one side says that access is denied.
    const isWhole = (value: Value): boolean =>
      !markup.name || value.kind === "element" || branchesOf(value).some((side) => soundsLikeDenial(this.wordsIn(side)));
    const only = child && isWhole(child) ? child : undefined;
    const inner = only ? this.content(only) : [];
    const gate = this.gateOf(markup);
    if (gate) return [refusal({ kind: "hidden" }, view.at, not(gate)), ...under(gate, inner)];
    const result = this.elements.rendered(markup);
    if (!result) return [...(children.length ? this.doubtOf(markup) : []), ...inner];
    const shown = children.length ? [...this.around(result.value, content), ...inner] : this.content(result.value);
    return [...thrownIn(result), ...sentIn(result), ...shown];
  }

  /** Of several views, the content is the last one for a user who holds everything. */
  private mainOf(cases: [Plain, Formula][]): Plain | undefined {
    const shown = cases.filter(([view]) => view.kind !== "literal");
    if (shown.length < 2) return shown[0]?.[0];
    const views = shown.filter(([view]) => !this.isStandIn(view));
    if (views.length < 2) return (views[0] ?? shown.at(-1))?.[0];
    const isForHolder = (when: Formula): boolean =>
      !hasPermissions(when) ||
      new Decisions().of(when, (atom) => (atom.kind === "token" || atom.kind === "role" ? true : undefined)) !== NEVER;
    return (views.findLast(([, when]) => isForHolder(when)) ?? views.at(-1)!)[0];
  }

  private wordsIn(view: Plain): string {
    return remember(this.openings, view, () => openingOf(view, this.elements));
  }

  /** A sign-in form is a refusal anywhere but on the sign-in page. */
  private isRefusal(view: Plain): boolean {
    return soundsLikeRefusal(this.wordsIn(view)) && !soundsLikeRefusal(this.site.visit.request.path() ?? "");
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

  private mayRefuse({ node, frame }: Markup): boolean {
    const tag = node.type === "JSXElement" ? node.openingElement : undefined;
    return !!tag && this.site.visit.mayHave("refuses", tag, frame.module);
  }

  /** For a package's component, which may be there to guard what it is given. */
  private doubtOf({ name, node, frame, component }: Markup): Stop[] {
    const isGuard = node.type === "JSXElement" && !!component() && soundsLikeGuard(publicName(node.openingElement.name, frame));
    if (this.site.visit.question === "permitted")
      return node.type === "JSXElement" && component() ? doubtOfTag(node, frame, this.site.visit) : [];
    return isGuard ? [unread(`<${name}> cannot be read`, frame.module.place(node))] : [];
  }

  /** For a component of the app's in which we lose what it is given. That matters if who the visitor is decides what it shows. */
  private doubtOfLost({ name, node, frame }: Markup, result: Run): Stop[] {
    const varies = casesOf(result.value, frame).some(([, when]) => hasPermissions(when));
    return [...thrownIn(result), ...sentIn(result), ...(varies ? [lost(`<${name}> cannot be read`, frame.module.place(node))] : [])];
  }
}

function isServerComponent(markup: Markup, visit: Visit): boolean {
  const written = markup.component();
  const component = written && written.kind !== "choice" ? behind(written, visit) : undefined;
  return (
    component?.kind === "function" &&
    !component.frame.module.program.body.some((first) => "directive" in first && first.directive === "use client")
  );
}
