import { CancellationTokenSource, LSPErrorCodes, type ResponseError } from "vscode-languageserver";
import { groupBy } from "../engine/api/base.ts";
import { shifted } from "../engine/api/editor.ts";
import type { CheckerLink } from "./checker/link.ts";
import type { Found, Job, SentFinding, Stage } from "./checker/protocol.ts";

/** What the checker last found, moved along with the edits since. */
export class DistantFindings {
  /** Told of the files whose findings may have changed. */
  onChange: (files: string[]) => void = () => undefined;
  /** Resolves when the latest job is done or given up. */
  done: Promise<void> = Promise.resolve();
  /** As `done`, but it waits only for the stage `uses`. */
  usesCounted: Promise<void> = Promise.resolve();
  private onUses = (): void => undefined;
  private readonly checker: CheckerLink;
  private readonly report: (error: unknown) => void;
  private readonly stages: Record<Stage, Map<string, SentFinding[]>> = { uses: new Map(), files: new Map(), entries: new Map() };
  private job: { id: number; source: CancellationTokenSource } | undefined;
  private jobs = 0;

  constructor(checker: CheckerLink, report: (error: unknown) => void) {
    this.checker = checker;
    this.report = report;
    checker.onFound = (found) => found.id === this.job?.id && this.take(found);
  }

  of(file: string, ...stages: Stage[]): SentFinding[] {
    return stages.flatMap((stage) => this.stages[stage].get(file) ?? []);
  }

  start(job: Omit<Job, "id">): void {
    this.cancel();
    const { id, source } = (this.job = { id: ++this.jobs, source: new CancellationTokenSource() });
    this.done = this.checker.ask("check", { ...job, id }, source.token).catch((error: ResponseError) => {
      if (this.job?.id === id && error.code !== LSPErrorCodes.RequestCancelled) this.report(error);
    });
    this.usesCounted = Promise.race([this.done, new Promise<void>((resolve) => (this.onUses = resolve))]);
  }

  /** What is still on its way is about texts that have changed. */
  cancel(): void {
    this.job?.source.cancel();
    this.job = undefined;
  }

  shift(file: string, before: string, after: string): void {
    for (const byFile of Object.values(this.stages)) if (byFile.has(file)) byFile.set(file, shifted(byFile.get(file)!, before, after));
  }

  forget(isGone: (file: string, stage: Stage) => boolean): void {
    const gone: string[] = [];
    for (const [stage, byFile] of Object.entries(this.stages))
      for (const file of byFile.keys()) if (isGone(file, stage as Stage) && byFile.delete(file)) gone.push(file);
    this.onChange(gone);
  }

  private take({ stage, files, findings }: Found): void {
    const byFile = this.stages[stage];
    const replaced = files ?? [...byFile.keys()];
    for (const file of replaced) byFile.delete(file);
    const fresh = groupBy(findings, ({ place }) => place.file);
    for (const [file, own] of fresh) byFile.set(file, own);
    this.onChange([...new Set([...replaced, ...fresh.keys()])]);
    if (stage === "uses") this.onUses();
  }
}
