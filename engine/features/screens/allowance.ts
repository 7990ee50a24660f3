import { Flow } from "../../analysis/flow/flow.ts";
import { Elements, type Guarded } from "../../analysis/guards/elements.ts";
import type { Project } from "../../project/project.ts";
import { Reading } from "../../syntax/modules.ts";

/** All that one element may take. Past it, its answers are `depends`. */
const MAX_WORK = { project: 500_000, local: 50_000 };

/** Gives elements whose guards may be worked out within a limit of steps for them all. Past it, each component is read alone. */
export class Allowance {
  /** The files of which some elements were read alone. */
  readonly readAlone = new Set<string>();
  private readonly project: Project;
  private readonly maxWork: number;
  private spent = 0;
  private flow: Flow | undefined;
  private known: { file: string; all: Guarded[] } | undefined;

  constructor(project: Project, maxWork: number) {
    this.project = project;
    this.maxWork = maxWork;
  }

  /** Ask again for each element. */
  elementsIn(file: string): Guarded[] {
    if (!new Reading(this.project.modules).module(file)?.elements.length) return [];
    const { work = 0, ceiling = Infinity } = this.flow?.evaluator ?? {};
    // The elements of a file share most of their guards, so after one that was cut short the others would be too.
    if (this.spent + work > this.maxWork || (work > ceiling && this.known?.file === file)) this.readAlone.add(file);
    const reach = this.readAlone.has(file) ? "local" : "project";
    // What was cut short stays in a flow as a doubt, so that flow is left.
    if (this.flow?.reach !== reach || this.flow.evaluator.isSpent) {
      this.spent += work;
      [this.flow, this.known] = [new Flow(this.project, reach), undefined];
    }
    const { evaluator } = this.flow;
    evaluator.ceiling = evaluator.work + MAX_WORK[reach];
    const module = evaluator.reading.module(file)!;
    if (this.known?.file !== file) this.known = { file, all: new Elements(module, this.flow).all() };
    return this.known.all;
  }
}
