import { h } from "./element.ts";

const SECONDS_SHOWN = 8;

/** Screen readers speak whatever is put here. */
export const noticeElement = h("p", { className: "notice", role: "status" });
let timer: number | undefined;

export function notify(message: string): void {
  noticeElement.textContent = message;
  clearTimeout(timer);
  timer = window.setTimeout(() => (noticeElement.textContent = ""), SECONDS_SHOWN * 1000);
}
