import { startServer } from "../../server/server.ts";
import type { Run } from "../command.ts";

export const run: Run = () => startServer();
