import { stemOf, wordOfExport } from "../../files/paths.ts";
import { remember } from "../../base/memo.ts";
import type { Project } from "../../project/project.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { type Binding, type Import, topBindings } from "../../syntax/scope.ts";

const MAY_HAND_ON = /^use[A-Z]|^(can|may|is|has)[A-Z]|access|permi|allow|role|auth|right|scope|abilit|privileg/i;
const READS_ROLE =
  /(user|session|auth|token|\bme|viewer|profile|member|account|claims)\w*(\(\))?[?!]?\.roles?\b|\broles?\b[^=(){}]{0,200}\}[\s}]*=[^=>]/i;

const readsRole = new WeakMap<Module, boolean>();

/** The names by which other files may get something from a file with checks. */
const namesBesideChecks = (project: Project): Set<string> =>
  project.cached("names beside checks", () => new Set(project.index.all().flatMap(([, facts]) => facts.exported)));

export const isBesideChecks = ({ name, specifier }: Import, project: Project): boolean =>
  namesBesideChecks(project).has(name === "default" || name === "*" ? stemOf(specifier) : name);

/** Tells the modules that have nothing to do with permissions. Most of an app is such, and evaluating it would take seconds. */
export class Bystanders {
  private readonly project: Project;
  private readonly reading: Reading;
  private readonly involved = new Map<Module, boolean>();

  constructor(project: Project, reading: Reading) {
    this.project = project;
    this.reading = reading;
  }

  has(module: Module): boolean {
    return !this.isInvolved(module);
  }

  private isInvolved(start: Module): boolean {
    return remember(this.involved, start, () => {
      const reached = new Set([start]);
      for (const module of reached) {
        if (module !== start && this.involved.get(module) === false) continue;
        if (this.touchesChecks(module)) return true;
        for (const { import: wanted } of topBindings(module.program)) {
          const target =
            wanted &&
            /^[a-z]/.test(wanted.name) &&
            MAY_HAND_ON.test(wordOfExport(wanted.name, wanted.specifier)) &&
            this.reading.imported(wanted, module.file);
          if (target && "module" in target) reached.add(target.module);
        }
      }
      for (const module of reached) this.involved.set(module, false);
      return false;
    });
  }

  private touchesChecks(module: Module): boolean {
    const { project } = this;
    if (project.index.hasChecks(module.file) || remember(readsRole, module, () => READS_ROLE.test(module.text))) return true;
    // A component that is only rendered hands nothing back.
    const isRead = (binding: Binding): boolean => module.references(binding).some(({ type }) => type === "Identifier");
    return [...topBindings(module.program)].some(
      (binding) =>
        namesBesideChecks(project).has(`${binding.name}.Provider`) ||
        (binding.import && isBesideChecks(binding.import, project) && isRead(binding)),
    );
  }
}
