import { ErrorCodes, Message, type MessageStrategy, type MessageWriter, type ResponseMessage } from "vscode-languageserver";

/** The protocol wants an error for a request before `initialize` or after `shutdown`. The library leaves that to us. */
export function lifecycle(writer: MessageWriter): MessageStrategy {
  let state: "new" | "running" | "shut down" = "new";
  return {
    handleMessage(message, next) {
      if (!Message.isRequest(message)) {
        return state === "running" || !Message.isNotification(message) || message.method === "exit" ? next(message) : undefined;
      }
      if (state === (message.method === "initialize" ? "new" : "running")) {
        state = message.method === "shutdown" ? "shut down" : "running";
        return next(message);
      }
      const code = state === "new" ? ErrorCodes.ServerNotInitialized : ErrorCodes.InvalidRequest;
      const response: ResponseMessage = { jsonrpc: "2.0", id: message.id, error: { code, message: `The server is ${state}.` } };
      return writer.write(response);
    },
  };
}
