import { quote } from "../../base/wording.ts";
import type { SetRule } from "./finding.ts";

export const requireDescription: SetRule = ({ catalog }) =>
  [...catalog.tokens.values()]
    .filter(({ origin, description }) => origin === "data" && !description?.trim())
    .map(({ token, place }) => ({ message: `The token ${quote(token)} has no description. Say what it unlocks.`, place, token }));
