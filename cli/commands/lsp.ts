import { startServer } from "../../server/start.ts";
import type { Run } from "../command.ts";

export const run: Run = () => startServer();
