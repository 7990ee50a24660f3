import type { WorkDoneProgressServerReporter } from "vscode-languageserver";
import type { Context } from "./context.ts";

/** Indexing that ends sooner than this shows no progress, and no findings before it ends. */
const NOTICEABLE_MS = 200;

/** Reads the projects' files in the background, and tells the client how far it is. */
export class Indexing {
  private readonly context: Context;
  private progress: Promise<WorkDoneProgressServerReporter | void> | undefined;

  constructor(context: Context) {
    this.context = context;
  }

  /** `meanwhile` runs once, when indexing turns out to take a while. */
  *steps(meanwhile: () => Iterable<void>): Generator<void> {
    const started = performance.now();
    let reported: number | undefined;
    for (const project of this.context.projects()) {
      for (let left; project.usable && (left = project.index.step());) {
        const now = performance.now();
        if (now - (reported ?? started) > NOTICEABLE_MS) {
          this.show(left);
          if (reported === undefined) yield* meanwhile();
          reported = now;
        }
        yield;
      }
    }
    void this.progress?.then((reporter) => reporter?.done());
    this.progress = undefined;
  }

  private show(left: number): void {
    const { connection, client } = this.context;
    if (!client.window?.workDoneProgress) return;
    this.progress ??= connection.window.createWorkDoneProgress().then(
      (reporter) => {
        reporter.begin("rbac-lens: indexing");
        return reporter;
      },
      (error) => this.context.report(error),
    );
    void this.progress.then((reporter) => reporter?.report(`${left} files left`));
  }
}
