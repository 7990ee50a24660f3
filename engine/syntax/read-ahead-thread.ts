import { workerData } from "node:worker_threads";
import { digestOf } from "../base/plain-data.ts";
import { InputError } from "../base/place.ts";
import { disk } from "../files/disk.ts";
import type { Found, Job } from "./read-ahead.ts";
import { importsOfScript } from "./summary.ts";

const FILES_IN_MESSAGE = 16;

const { files, taken, port } = workerData as Job;
const found: Found[] = [];
const send = (): void => port.postMessage(JSON.stringify(found.splice(0)));

for (let at = files.length - 1; at >= 0; at--) {
  const file = files[at]!;
  try {
    const text = Atomics.exchange(taken, at, 1) ? undefined : disk.read(file);
    if (text !== undefined && found.push([file, digestOf(text), importsOfScript(file, text)]) >= FILES_IN_MESSAGE) send();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}
send();
