import type { MessagePort } from "node:worker_threads";
import {
  ErrorCodes,
  type InitializeParams,
  Message,
  type MessageReader,
  type RequestMessage,
  type ResponseMessage,
} from "vscode-languageserver";
import type { Host } from "../engine/api/files.ts";
import { once } from "../engine/api/base.ts";
import { introduction } from "./capabilities.ts";
import { OUTDATED } from "./protocol.ts";
import { QuickAnswers } from "./quick-answers.ts";

/** The worker starts, and hears of each edit, a moment late, so that it does not compete with the completion that follows. */
const WORKER_DELAY_MS = 30;
/** A token's hover waits this long for the worker, which may be following a guard across the project. */
const HOVER_PATIENCE_MS = 400;
const INTRODUCTION = "introduction";

type Port = Pick<MessagePort, "postMessage"> & { on(event: "message", listener: (message: Message) => void): unknown };

/**
 * The thread that talks to the editor. Parsing a file or following a guard cannot be interrupted, and an editor holds back its whole
 * list until every server has answered. So this thread only answers what `QuickAnswers` can, and passes the rest to a worker.
 */
export class Front {
  private readonly send: (message: Message) => void;
  private readonly host: Host | undefined;
  private readonly worker: () => Port;
  private state: "new" | "running" | "shut down" = "new";
  private quick: QuickAnswers | undefined;
  private readonly backlog: Message[] = [];
  /** The hovers that the worker has not answered yet, and whether this thread has. */
  private readonly hovers = new Map<RequestMessage["id"], { timer: NodeJS.Timeout; isAnswered?: boolean }>();
  private timer: NodeJS.Timeout | undefined;

  constructor(reader: MessageReader, send: (message: Message) => void, startWorker: () => Port, host?: Host) {
    this.send = send;
    this.host = host;
    this.worker = once(() => {
      const port = startWorker();
      port.on("message", (message) => this.relay(message));
      return port;
    });
    reader.onError(({ message }) => send({ jsonrpc: "2.0", id: null, error: { code: ErrorCodes.ParseError, message } } as Message));
    reader.listen((message) => this.take(message));
  }

  private relay(message: Message): void {
    if (Message.isNotification(message) && message.method === OUTDATED) return this.quick!.hovers.outdate();
    if (!Message.isResponse(message)) return this.send(message);
    if (message.id !== INTRODUCTION) {
      const hover = this.hovers.get(message.id);
      this.hovers.delete(message.id);
      clearTimeout(hover?.timer);
      if (!hover?.isAnswered) this.send(message);
      this.quick!.hovers.note(message);
    } else if (message.error) throw new Error(`The server could not start: ${message.error.message}`);
  }

  private take(message: Message): void {
    if (Message.isRequest(message)) return this.answer(message);
    if (!Message.isNotification(message) || message.method === "exit") return this.passNow(message);
    if (this.state !== "running") return;
    this.tryQuickly(() => this.quick!.notice(message));
    this.passSoon(message);
  }

  private answer(request: RequestMessage): void {
    const { id, method } = request;
    const respond = (outcome: Pick<ResponseMessage, "result" | "error">): void => this.send({ jsonrpc: "2.0", id, ...outcome } as Message);
    if (this.state !== (method === "initialize" ? "new" : "running")) {
      const code = this.state === "new" ? ErrorCodes.ServerNotInitialized : ErrorCodes.InvalidRequest;
      return respond({ error: { code, message: `The server is ${this.state}.` } });
    }
    this.state = method === "shutdown" ? "shut down" : "running";
    if (method === "initialize") {
      const params = { capabilities: {}, ...request.params } as InitializeParams;
      this.quick = new QuickAnswers(params.capabilities, this.host);
      this.passSoon({ ...request, params, id: INTRODUCTION } as Message);
      return respond({ result: introduction(params) });
    }
    const result = this.tryQuickly(() => this.quick!.answer(request));
    if (result !== undefined) return respond({ result });
    this.passNow(request);
    if (method === "textDocument/hover") this.hovers.set(id, { timer: setTimeout(() => void this.standIn(request), HOVER_PATIENCE_MS) });
  }

  private async standIn({ id, params }: RequestMessage): Promise<void> {
    const result = await this.quick!.roughHover(params as never).catch(() => undefined);
    const hover = this.hovers.get(id);
    if (!result || !hover) return;
    hover.isAnswered = true;
    this.send({ jsonrpc: "2.0", id, result } as Message);
  }

  private passSoon(message: Message): void {
    this.backlog.push(message);
    this.timer ??= setTimeout(() => this.passNow(), WORKER_DELAY_MS);
  }

  private passNow(...messages: Message[]): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const message of [...this.backlog.splice(0), ...messages]) this.worker().postMessage(message);
  }

  /** The worker gets the same message, and reports what is wrong with it. */
  private tryQuickly<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch {
      return undefined;
    }
  }
}
