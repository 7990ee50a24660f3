import type {
  ClientCapabilities,
  CompletionList,
  Hover,
  NotificationMessage,
  RequestMessage,
  TextDocumentPositionParams,
} from "vscode-languageserver";
import { bareWordAt, completionsFor, mayHaveTokenKeys, plainlyExpected, Typing } from "../engine/api/completion.ts";
import type { Host } from "../engine/api/files.ts";
import { openWorkspace, type Workspace } from "../engine/api/workspace.ts";
import { Documents, fileOf } from "./documents.ts";
import { completionList } from "./features/completion.ts";
import { markupFor } from "./markup.ts";
import { EXPECTS_TOKEN } from "./protocol.ts";
import { RecentHovers } from "./recent-hovers.ts";

/** Answers from the open text, the config and its definitions alone. It never reads the rest of a project. */
export class QuickAnswers {
  readonly hovers: RecentHovers;
  private readonly client: ClientCapabilities;
  private readonly workspace: Workspace;
  private readonly documents: Documents;
  private readonly typing: Typing;

  constructor(client: ClientCapabilities, host?: Host) {
    this.client = client;
    this.workspace = openWorkspace({ host, watches: true });
    this.typing = new Typing(this.workspace.modules.languages);
    this.documents = new Documents(this.workspace);
    this.hovers = new RecentHovers(this.workspace, this.documents);
  }

  notice({ method, params }: NotificationMessage): void {
    if (!method.startsWith("$/")) this.hovers.forget();
    if (method === "textDocument/didOpen") this.documents.opened(params as never);
    else if (method === "textDocument/didChange") this.documents.changed(params as never);
    else if (method === "textDocument/didClose") this.documents.closed(params as never);
  }

  /** Undefined when the answer takes more. */
  answer(request: RequestMessage): CompletionList | Hover | boolean | null | undefined {
    const { method, params } = request;
    if (method === "textDocument/hover") return this.hovers.answer(request);
    if (method !== "textDocument/completion" && method !== EXPECTS_TOKEN) return undefined;
    const { workspace, documents } = this;
    const { textDocument, position } = params as TextDocumentPositionParams;
    const file = fileOf(textDocument.uri);
    if (file === undefined || !documents.open.has(file)) return undefined;
    const offset = documents.offset(file, position);
    // A file that was made since the last look may name this one as its template.
    if (!workspace.modules.languages.reads(file)) workspace.refresh();
    const context = this.typing.contextAt(file, workspace.files.text(file), offset);
    const nothing = method === EXPECTS_TOKEN ? false : null;
    if (!context && !bareWordAt(workspace.files.text(file), offset)) return nothing;

    // So few files were read that looking at them all is cheaper than watching.
    workspace.refresh();
    const project = workspace.projectFor(file);
    if (!context) return project && mayHaveTokenKeys(project, file) ? undefined : nothing;
    const expected = project && plainlyExpected(project, file, context);
    return expected && (method === EXPECTS_TOKEN || completionList(completionsFor(expected, project, offset), documents, this.client));
  }

  /** The hover of a token in a check that is known by its name. The worker's is better, since it parses the file. */
  async roughHover({ textDocument, position }: TextDocumentPositionParams): Promise<Hover | undefined> {
    const { tokenHover } = await import("../engine/api/editor.ts");
    const { workspace, documents, client } = this;
    const file = fileOf(textDocument.uri);
    if (file === undefined || !documents.open.has(file)) return undefined;
    const context = this.typing.contextAt(file, workspace.files.text(file), documents.offset(file, position));
    const project = context && workspace.projectFor(file);
    const expected = project && plainlyExpected(project, file, context);
    const markup = markupFor(client.textDocument?.hover?.contentFormat, client, documents);
    const found = expected && tokenHover(expected, project, markup);
    return found && { contents: markup.content(found.text), range: documents.range(found.place) };
  }
}
