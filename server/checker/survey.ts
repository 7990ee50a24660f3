import {
  definitionFindings,
  entryPointFindings,
  fileFindings,
  filesToJudge,
  type Finding,
  projectFindings,
  withoutUsedElsewhere,
} from "../../engine/api/rules.ts";
import type { Project, Workspace } from "../../engine/api/workspace.ts";
import type { Found, Job } from "./protocol.ts";

/** In a larger project, the rules about entry points pass over the closed files only while all is saved. */
const MAX_FILES_WHILE_TYPING = 500;
/** So many files are still judged from their own elements on, which is quick. */
const MAX_FIRST_FILES = 30;
/** A pass over the closed files that took longer than this is followed by a rest, so that edits do not keep a core busy. */
const LONG_PASS_MS = 2000;
const REST_RATIO = 4;

/** A pass of the rules about entry points over whole projects. It goes on where it was left, until something changes. */
interface Pass {
  key: string;
  steps: Iterator<Finding[]>;
  findings: Finding[];
  spent: number;
  leftAt: number;
}

export function* indexing(project: Project): Generator<void> {
  while (project.usable && project.index.step()) yield;
}

/** Finds what is wrong in whole projects, the quickest stages first. */
export class Survey {
  private readonly workspace: Workspace;
  private readonly send: (found: Found) => void;
  private pass: Pass | undefined;
  private restsUntil = 0;
  /** The files with findings about entry points. They are judged early, so that a fix elsewhere soon shows. */
  private faulty = new Set<string>();

  constructor(workspace: Workspace, send: (found: Found) => void) {
    this.workspace = workspace;
    this.send = send;
  }

  *steps({ id, configFiles, texts, isWhole, hasUnsaved }: Job): Generator<"rest" | void, void> {
    const { workspace } = this;
    const projects = configFiles.map((file) => workspace.project(file)).filter(({ usable }) => usable);
    const report = (stage: Found["stage"], findings: Finding[], files?: string[]): void =>
      this.send({ id, stage, files, findings: findings.map(({ set, ...finding }) => ({ ...finding, setName: set?.name })) });
    for (const project of projects) yield* indexing(project);

    const inFiles: Finding[] = [];
    for (const project of isWhole ? projects : []) {
      for (const file of filesToJudge(project)) yield void inFiles.push(...fileFindings(project, file));
    }
    report("files", inFiles);

    const ofUses: Finding[][] = [];
    for (const project of projects) {
      const known = new Set(definitionFindings(project));
      yield void ofUses.push(project.error ? [] : projectFindings(project).filter((finding) => !known.has(finding)));
    }
    report("uses", withoutUsedElsewhere(ofUses, projects));

    // A file that does not parse keeps what it had.
    const unparsed = new Set([...texts.keys()].filter((file) => !workspace.modules.parses(file)));
    const first = [...new Set([...texts.keys(), ...(isWhole ? this.faulty : [])])].filter((file) => !unparsed.has(file));
    const judged = first.slice(0, Math.max(texts.size, MAX_FIRST_FILES));
    const early: Finding[] = [];
    for (const findings of this.ofEntries(projects, new Set(judged))) yield void early.push(...findings);
    report("entries", early, judged);
    for (const { place } of early) this.faulty.add(place.file);

    const isLarge = projects.some((project) => project.sourceFiles().size > MAX_FILES_WHILE_TYPING);
    if (!isWhole || (isLarge && hasUnsaved)) return;
    const all = (yield* this.wholePass(projects)).filter(({ place }) => !texts.has(place.file));
    const before = this.faulty;
    this.faulty = new Set(all.map(({ place }) => place.file));
    report(
      "entries",
      all,
      [...new Set([...before, ...this.faulty])].filter((file) => !texts.has(file)),
    );
  }

  private *ofEntries(projects: Project[], files?: Set<string>): Generator<Finding[]> {
    for (const project of projects) {
      const isWanted = (file: string): boolean => !files || (files.has(file) && project.governs(file));
      if (!files || [...files].some(isWanted)) yield* entryPointFindings(project, isWanted);
    }
  }

  private *wholePass(projects: Project[]): Generator<"rest" | void, Finding[]> {
    const key = JSON.stringify([this.workspace.version, projects.map(({ configFile }) => configFile)]);
    if (this.pass?.key !== key) {
      const { spent = 0, leftAt = 0 } = this.pass ?? {};
      if (spent > LONG_PASS_MS) this.restsUntil = leftAt + REST_RATIO * spent;
      this.pass = { key, steps: this.ofEntries(projects), findings: [], spent: 0, leftAt: 0 };
    }
    const { pass } = this;
    while (performance.now() < this.restsUntil) yield "rest";
    for (;;) {
      const started = performance.now();
      const { done, value } = pass.steps.next();
      if (done) return pass.findings;
      pass.findings.push(...value);
      pass.leftAt = performance.now();
      pass.spent += pass.leftAt - started;
      yield;
    }
  }
}
