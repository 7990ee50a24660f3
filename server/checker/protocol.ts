// What the worker and the checker say to each other. It is all plain data.
import type { Lens } from "../../engine/api/editor.ts";
import type { Plan } from "../../engine/api/init.ts";
import type { Finding } from "../../engine/api/rules.ts";

/** `uses`: of the rules that count a whole project's uses. `files`: of the rules for one file. `entries`: of those about entry points. */
export type Stage = "uses" | "files" | "entries";

export interface Job {
  id: number;
  configFiles: string[];
  /** The text of each open file. */
  texts: Map<string, string>;
  /** Whether files that are not open are judged too. */
  isWhole: boolean;
  hasUnsaved: boolean;
}

export type SentFinding = Omit<Finding, "set"> & { setName?: string };

/** It replaces a stage's findings: in these files, or else in all. */
export interface Found {
  id: number;
  stage: Stage;
  files?: string[];
  findings: SentFinding[];
}

export interface CheckerRequests {
  /** Reports as it goes, by `FOUND`. */
  check: (job: Job) => void;
  lenses: (params: { configFile: string; file: string; texts: Job["texts"] }) => Lens[];
  /** Whether a file that it has read has changed on disk: one of these, or else any. */
  refresh: (params: { paths?: string[] }) => boolean;
  plan: (params: { root: string }) => Plan;
}

export const FOUND = "found";
