import type { MessagePort } from "node:worker_threads";
import { ErrorCodes, type InitializeParams, Message, type MessageReader, type RequestMessage, type ResponseMessage } from "vscode-languageserver";
import type { Host } from "../engine/files/host.ts";
import { once } from "../engine/memo.ts";
import { introduction } from "./capabilities.ts";
import { QuickAnswers } from "./quick-answers.ts";

/** The worker starts a moment late, so that it does not compete with the first completion. */
const WORKER_DELAY_MS = 50;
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
  /** What the worker is told when it starts. */
  private backlog: Message[] | undefined = [];

  constructor(reader: MessageReader, send: (message: Message) => void, startWorker: () => Port, host?: Host) {
    this.send = send;
    this.host = host;
    this.worker = once(() => {
      const port = startWorker();
      port.on("message", (message) => void ((Message.isResponse(message) && message.id === INTRODUCTION) || send(message)));
      for (const message of this.backlog!) port.postMessage(message);
      this.backlog = undefined;
      return port;
    });
    reader.listen((message) => this.take(message));
  }

  take(message: Message): void {
    if (Message.isRequest(message)) return this.answer(message);
    const isExit = Message.isNotification(message) && message.method === "exit";
    if (Message.isNotification(message) && !isExit) {
      if (this.state !== "running") return;
      this.tryQuickly(() => this.quick!.notice(message));
    }
    if (this.backlog && !isExit) this.backlog.push(message);
    else this.worker().postMessage(message);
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
      const params = (request.params ?? {}) as InitializeParams;
      this.quick = new QuickAnswers(params.capabilities ?? {}, this.host);
      this.backlog?.push({ ...request, params, id: INTRODUCTION } as Message);
      setTimeout(this.worker, WORKER_DELAY_MS);
      return respond({ result: introduction(params) });
    }
    const result = this.tryQuickly(() => this.quick!.answer(request));
    if (result === undefined) this.worker().postMessage(request);
    else respond({ result });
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
