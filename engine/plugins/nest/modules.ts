import type { CallSite } from "../../analysis/routes/models.ts";
import { joinPaths } from "../../analysis/routes/patterns.ts";
import { run } from "../../analysis/routes/request/calls.ts";
import { isOfPackage } from "../../analysis/routes/setup/origins.ts";
import { pathsIn } from "../../analysis/routes/stacks/paths.ts";
import { casesOf } from "../../analysis/routes/stops.ts";
import { isNew } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { member } from "../../eval/objects.ts";
import { awaited } from "../../eval/promises.ts";
import { isNothing, type Item, type ObjectValue, type Value } from "../../eval/value.ts";
import { and, type Formula, TRUE } from "../../logic/formula.ts";
import { decorationsOf } from "./decorations.ts";
import { identityOf, valuesOf } from "./marks.ts";

export type Class = ObjectValue & Required<Pick<ObjectValue, "declared">>;

export const isClassValue = (value: Value): value is Class => value.kind === "object" && !!value.declared;

/** A class behind `forwardRef(() => …)`. */
export function forwarded(value: Value, site: CallSite): Value {
  const load = value.kind === "object" && value.isModel ? value.get("forwardRef") : undefined;
  return load?.kind === "function" ? run(load, [], site).value : value;
}

/** The modules of one app, from its root down. */
export class ModuleTree {
  readonly modules: Class[] = [];
  readonly controllers: { controller: Class; module: Value }[] = [];
  readonly providers: Item[] = [];
  /** The first import or provider that cannot be followed. */
  lost: Place | undefined;
  private readonly prefixes = new Map<string, string>();
  private readonly seen = new Set<unknown>();
  private readonly site: CallSite;

  constructor(roots: Value[], site: CallSite) {
    this.site = site;
    for (const root of roots) this.add(root, TRUE);
  }

  /** The path that `RouterModule` puts before a module's controllers. */
  prefixOf(module: Value): string {
    return this.prefixes.get(identityOf(module)) ?? "";
  }

  private itemsIn(value: Value, when = TRUE): Item[] {
    return casesOf(awaited(value), this.site.frame).flatMap(([one, chosen]): Item[] => {
      if (one.kind === "list") return one.items.flatMap((item) => this.itemsIn(item.value, and(when, chosen, item.when)));
      if (one.kind !== "unknown") return one.kind === "literal" ? [] : [{ value: forwarded(one, this.site), when: and(when, chosen) }];
      if (isOfPackage(one)) return [];
      // A list with a part that is not known still has its other items.
      const parts = one.call || one.origin ? [] : (one.inputs?.() ?? []).filter((part) => part.kind !== "function");
      if (!parts.length) this.lost ??= one.at;
      return parts.flatMap((part) => (isNew(this.seen, part) ? this.itemsIn(part, and(when, chosen)) : []));
    });
  }

  private add(given: Value, outer: Formula): void {
    const { frame } = this.site;
    for (const { value, when } of this.itemsIn(given, outer)) {
      if ("routes" in value) this.addRoutes(value.routes as Value, "");
      else if (value.kind !== "object" || value.isModel || !isNew(this.seen, isClassValue(value) ? identityOf(value) : value)) continue;
      else if (isClassValue(value)) {
        this.modules.push(value);
        const { node, frame: home } = value.declared;
        for (const options of valuesOf("module", decorationsOf(node, home, this.site))) this.addParts(options, value, when);
      } else {
        const module = member(value, "module", frame);
        this.add(module, when);
        this.addParts(value, module, when);
      }
    }
  }

  private addParts(options: Value, module: Value, when: Formula): void {
    const part = (key: string): Value => member(options, key, this.site.frame);
    this.providers.push(...this.itemsIn(part("providers"), when));
    for (const { value } of this.itemsIn(part("controllers")))
      if (isClassValue(value)) this.controllers.push({ controller: value, module });
    this.add(part("imports"), when);
  }

  private addRoutes(routes: Value, base: string): void {
    for (const { value } of this.itemsIn(routes)) {
      const part = (key: string): Value => member(value, key, this.site.frame);
      if (isClassValue(value)) this.prefixes.set(identityOf(value), base);
      else {
        const path = joinPaths(base, pathsIn(part("path"))[0] ?? "");
        if (!isNothing(part("module"))) this.prefixes.set(identityOf(part("module")), path);
        this.addRoutes(part("children"), path);
      }
    }
  }
}
