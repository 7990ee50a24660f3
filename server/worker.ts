import { parentPort } from "node:worker_threads";
import { serve } from "./server.ts";

void serve(parentPort!);
