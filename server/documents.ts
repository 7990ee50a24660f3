import type * as lsp from "vscode-languageserver";
import type { Location, Position, Range, TextEdit, WorkspaceEdit } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import { type Edit, editsByFile, type Place } from "../engine/api/base.ts";
import { type Files, normalizePath } from "../engine/api/files.ts";
import type { Workspace } from "../engine/api/workspace.ts";

/** Undefined for what is not a file, such as an untitled editor or an old revision. */
export function fileOf(uri: string): string | undefined {
  return /^file:/i.test(uri) ? normalizePath(URI.parse(uri).fsPath).replace(/(?<=.)\/$/, "") : undefined;
}

const GUESS = { label: "Other strings that equal the token", description: "They may mean something else.", needsConfirmation: true };

/** The open documents, and the way between the engine's places and the protocol's. */
export class Documents {
  readonly open = new Map<string, TextDocument>();
  private readonly files: Files;
  private readonly workspace: Workspace;
  private readonly onEdit: ((file: string, before: string) => void) | undefined;

  constructor(workspace: Workspace, onEdit?: (file: string, before: string) => void) {
    this.files = workspace.files;
    this.workspace = workspace;
    this.onEdit = onEdit;
  }

  opened({ textDocument: { uri, languageId, version, text } }: lsp.DidOpenTextDocumentParams): void {
    const file = fileOf(uri);
    if (file !== undefined) this.take(file, TextDocument.create(uri, languageId, version, text));
  }

  changed({ textDocument: { uri, version }, contentChanges }: lsp.DidChangeTextDocumentParams): void {
    const file = fileOf(uri);
    const document = this.open.get(file ?? "");
    // One at a time, so that findings between two distant changes keep their place. With no change, the version is still new.
    const steps = contentChanges.length ? contentChanges.map((change) => [change]) : [[]];
    if (document) for (const changes of steps) this.take(file!, TextDocument.update(document, changes, version));
  }

  /** Returns the file, if it was open. */
  closed({ textDocument: { uri } }: lsp.DidCloseTextDocumentParams): string | undefined {
    const file = fileOf(uri);
    if (file === undefined || !this.open.delete(file)) return undefined;
    this.workspace.setText(file, undefined);
    return file;
  }

  /** The text of each open file. */
  texts(): Map<string, string> {
    return new Map([...this.open.keys()].map((file) => [file, this.files.text(file)]));
  }

  /** An open file keeps the client's spelling. */
  uriOf(file: string): string {
    return this.open.get(file)?.uri ?? URI.file(file).toString();
  }

  /** A position past the end of its line means the end of that line. */
  offset(file: string, { line, character }: Position): number {
    const lines = this.files.lines(file);
    const column = Math.min(Math.max(0, character - this.markWidth(file, line)), lines.line(line + 1).length) + 1;
    return lines.offset({ line: line + 1, column }) ?? this.files.text(file).length;
  }

  position(file: string, offset: number): Position {
    const lines = this.files.lines(file);
    const { line, column } = lines.position(offset);
    // The places of a last good version may lie past the end.
    return { line: line - 1, character: Math.min(column - 1, lines.line(line).length) + this.markWidth(file, line - 1) };
  }

  range({ file, start, end }: Place): Range {
    return { start: this.position(file, start), end: this.position(file, end) };
  }

  location(place: Place): Location {
    return { uri: this.uriOf(place.file), range: this.range(place) };
  }

  /** With versions, a client can refuse an edit that it has typed past. It asks the user about each of the `guesses`. */
  workspaceEdit(edits: Edit[], versioned: boolean, guesses: Edit[] = []): WorkspaceEdit {
    const unsure = new Set(guesses);
    const changes = [...editsByFile([...edits, ...guesses])].map(([file, own]) => ({
      textDocument: { uri: this.uriOf(file), version: this.open.get(file)?.version ?? null },
      edits: own.map((edit): TextEdit => ({
        range: this.range(edit),
        newText: edit.text,
        ...(unsure.has(edit) && { annotationId: "guess" }),
      })),
    }));
    return versioned
      ? { documentChanges: changes, ...(unsure.size > 0 && { changeAnnotations: { guess: GUESS } }) }
      : { changes: Object.fromEntries(changes.map((change) => [change.textDocument.uri, change.edits])) };
  }

  private take(file: string, document: TextDocument): void {
    const before = this.files.text(file);
    this.open.set(file, document);
    this.workspace.setText(file, document.getText().replace(/^\uFEFF/, ""));
    this.onEdit?.(file, before);
  }

  /** The engine's texts have no byte-order mark, but a client's may. */
  private markWidth(file: string, line: number): number {
    return line === 0 && this.open.get(file)?.getText().startsWith("\uFEFF") ? 1 : 0;
  }
}
