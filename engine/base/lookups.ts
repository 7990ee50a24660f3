import { sameData } from "./equality.ts";
import type { Store } from "./store.ts";
import { topic } from "./topics.ts";

/* Functions of a project and a key that give plain data. What uses one holds for as long as it gives the same. */

type Lookup<Project, T> = (project: Project, key?: string) => T;

function lookup<Project extends { store: Store }, T>(
  method: "observe" | "cached",
  name: string,
  find: (project: Project, key: string) => T,
): Lookup<Project, T> {
  const ask: Lookup<Project, T> = (project, key = "") => project.store[method](question(key), () => find(project, key), sameData);
  const question = topic(name, { ask });
  return ask;
}

/** For a quick look into something larger, which keeps itself up to date. */
export const observed = <Project extends { store: Store }, T>(
  name: string,
  look: (project: Project, key: string) => T,
): Lookup<Project, T> => lookup("observe", name, look);

/** For work that is worth keeping on disk. */
export const cached = <Project extends { store: Store }, T>(
  name: string,
  compute: (project: Project, key: string) => T,
): Lookup<Project, T> => lookup("cached", name, compute);
