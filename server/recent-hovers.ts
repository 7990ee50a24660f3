import type { Hover, RequestMessage, ResponseMessage, TextDocumentPositionParams } from "vscode-languageserver";
import type { Place } from "../engine/api/base.ts";
import type { Workspace } from "../engine/api/workspace.ts";
import { type Documents, fileOf } from "./documents.ts";

const MAX_KEPT = 200;
/** The hover on a name or token is the same anywhere inside it. A longer expression may hold another check. */
const ONE_NAME = /^[\w$.:-]+$/;

/** The worker's hovers since the last change. The pointer passes over the same ones again, while the worker may be busy. */
export class RecentHovers {
  private readonly workspace: Workspace;
  private readonly documents: Documents;
  private readonly asked = new Map<RequestMessage["id"], string>();
  private kept: (Place & { hover: Hover })[] = [];
  private version = 0;

  constructor(workspace: Workspace, documents: Documents) {
    this.workspace = workspace;
    this.documents = documents;
  }

  /** Undefined when the worker must be asked. */
  answer({ id, params }: RequestMessage): Hover | undefined {
    const { workspace, documents } = this;
    const { textDocument, position } = params as TextDocumentPositionParams;
    const file = fileOf(textDocument.uri);
    if (file === undefined || !documents.open.has(file)) return undefined;
    // A watcher may be late, so the definitions are looked at each time, as the worker does.
    workspace.refresh(workspace.projectFor(file)?.definitionFiles ?? []);
    if (workspace.version !== this.version) this.forget();
    this.version = workspace.version;
    const offset = documents.offset(file, position);
    const found = this.kept.find((place) => place.file === file && place.start <= offset && offset < place.end);
    if (!found) this.asked.set(id, file);
    return found?.hover;
  }

  note({ id, result }: ResponseMessage): void {
    const [file, hover] = [this.asked.get(id), result as Hover | null | undefined];
    this.asked.delete(id);
    if (file === undefined || !hover?.range || this.workspace.version !== this.version) return;
    const place = { file, start: this.documents.offset(file, hover.range.start), end: this.documents.offset(file, hover.range.end) };
    if (ONE_NAME.test(this.workspace.files.slice(place))) this.kept = [{ ...place, hover }, ...this.kept.slice(0, MAX_KEPT)];
  }

  /** For a change that the worker has not heard of yet: its answers on the way are out of date too. */
  forget(): void {
    this.kept = [];
    this.asked.clear();
  }

  /** For a change that the worker has met: its answers from here on are good. */
  outdate(): void {
    this.kept = [];
  }
}
