import type { Chain } from "../../analysis/guards/through-tags.ts";
import { exportsOfStatement, usesOfStatement } from "../../analysis/pages/statement-uses.ts";
import { append, isNew, remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { importersOf } from "../../project/import-sites.ts";
import type { Project } from "../../project/project.ts";
import { type Node, parentOf } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { inRange } from "../../syntax/ranges.ts";
import { type Screen, screensOf } from "./screens.ts";

/** An element, or a use of a name. */
interface Spot {
  node: Node;
  module: Module;
}

/** The screens whose own code holds a spot. A view may be used elsewhere too, and what declares a route is not. */
interface Holders {
  screens: Screen[];
  isView: boolean;
}

/** With more ways than this from one page down to an element, they are not told apart. */
const MAX_CHAINS = 8;

const statementOf = (node: Node): Node => (parentOf(node).type === "Program" ? node : statementOf(parentOf(node)));

const tagOf = ({ node }: Spot): Node | undefined =>
  node.parent?.type === "JSXOpeningElement" && node.parent.name === node ? parentOf(node.parent) : undefined;

/** Which screens show a piece of UI. It goes up by names alone, from each declaration to its uses, until it meets a route. */
export class Whereabouts {
  readonly screens: Screen[];
  private readonly project: Project;
  private readonly reading: Reading;
  private readonly code = new Map<string, { at: Place; screen: Screen; isView: boolean }[]>();
  private readonly uses = new Map<Node, Spot[]>();
  private readonly above = new Map<Node, Screen[]>();

  constructor(project: Project) {
    this.project = project;
    this.reading = new Reading(project.modules);
    this.screens = screensOf(project);
    for (const screen of this.screens) {
      for (const at of screen.declarations) append(this.code, at.file, { at, screen, isView: false });
      for (const at of screen.views) append(this.code, at.file, { at, screen, isView: true });
    }
  }

  /** For the element that starts at a place. */
  screensAt(place: Place): Screen[] {
    const found = new Set(this.screens.length ? this.screensOf(this.spotAt(place)) : []);
    return this.screens.filter((screen) => found.has(screen));
  }

  /**
   * The tags through which one screen renders an element, each from one that no other screen shows, and at least `depth` long
   * where there are tags above. Undefined when it gets there in some other way too.
   */
  chainsTo(place: Place, screen: Screen | undefined, depth = 0): Chain[] | undefined {
    const up = (spot: Spot, wanted: number, passed: Node[]): Chain[] | undefined => {
      const [statement, holders] = [statementOf(spot.node), this.holdersOf(spot)];
      const here = this.screensOf(spot).every((other) => other === screen) ? [[]] : undefined;
      if (!holders.isView || holders.screens.includes(screen!) || (here && wanted <= 0)) return here;
      const chains: Chain[] = [];
      for (const use of this.usesOf(statement, spot.module)) {
        if ((screen && !this.screensOf(use).includes(screen)) || [statement, ...passed].includes(statementOf(use.node))) continue;
        const tag = tagOf(use);
        const outer = tag && up(use, wanted - 1, [statement, ...passed]);
        if (!outer || chains.push(...outer.map((chain) => [...chain, use.module.place(tag)])) > MAX_CHAINS) return here;
      }
      return chains.length ? chains : here;
    };
    return up(this.spotAt(place), depth, []);
  }

  /** Whether an element is written in a route's declaration. */
  isInRoute(place: Place): boolean {
    return !this.holdersOf(this.spotAt(place)).isView;
  }

  private spotAt({ file, start }: Place): Spot {
    const module = this.reading.module(file)!;
    return { node: inRange(module.elements, { start, end: start + 1 })[0]!, module };
  }

  private holdersOf({ node, module }: Spot): Holders {
    const around = (this.code.get(module.file) ?? []).filter(({ at }) => at.start <= node.start && node.end <= at.end);
    const least = Math.min(...around.map(({ at }) => at.end - at.start));
    const innermost = around.filter(({ at }) => at.end - at.start === least);
    const isDeclared = around.some(({ isView, screen }) => !isView && innermost.some((own) => own.screen === screen));
    return { screens: innermost.map(({ screen }) => screen), isView: !isDeclared };
  }

  private usesOf(statement: Node, module: Module): Spot[] {
    const counts = ({ parent }: Node): boolean => !/^(JSXClosingElement|TSTypeQuery|ExportDefaultDeclaration)$/.test(parent!.type);
    return remember(this.uses, statement, () =>
      usesOfStatement(statement, module, this.project, this.reading).flatMap(([node, home]) =>
        counts(node) ? { node, module: home } : [],
      ),
    );
  }

  /** A page's file may only export again what another holds. */
  private exportingPages(statement: Node, module: Module): Screen[] {
    const files = new Set<string>();
    for (const name of exportsOfStatement(statement, module)) importersOf(module.file, name, this.project, files);
    files.delete(module.file);
    return [...files].flatMap((file) => (this.code.get(file) ?? []).filter(({ at }) => !at.start).map(({ screen }) => screen));
  }

  private screensOf(spot: Spot): Screen[] {
    const { screens, isView } = this.holdersOf(spot);
    if (screens.length && !isView) return screens;
    const start = statementOf(spot.node);
    const above = remember(this.above, start, () => {
      const [found, seen] = [new Set<Screen>(), [new Set<Node>([start]), new Set<Node>()] as const];
      const pending = [{ statement: start, module: spot.module, isPastView: false }];
      for (const { statement, module, isPastView } of pending) {
        for (const screen of this.exportingPages(statement, module)) found.add(screen);
        for (const use of this.usesOf(statement, module)) {
          const holders = this.holdersOf(use);
          for (const screen of holders.screens) if (!isPastView || !screen.isLayout) found.add(screen);
          const next = { statement: statementOf(use.node), module: use.module, isPastView: isPastView || holders.screens.length > 0 };
          if ((holders.isView || !holders.screens.length) && isNew(seen[next.isPastView ? 1 : 0], next.statement)) pending.push(next);
        }
      }
      return [...found];
    });
    // Above a view stand the routes that name it, and so the layouts that hold those.
    return screens.length ? [...screens, ...above.filter(({ isLayout }) => !isLayout)] : above;
  }
}
