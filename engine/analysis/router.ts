import type { Formula } from "../logic/formula.ts";
import type { Project } from "../project/project.ts";

/** A framework that renders files by their place. */
export interface Router {
  /** When it renders a file's default export for a signed-in user. Undefined when it does not render that file. */
  guardOf(project: Project, file: string): Formula | undefined;
}
