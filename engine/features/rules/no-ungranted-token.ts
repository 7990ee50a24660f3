import { quote } from "../../base/wording.ts";
import type { SetRule } from "./finding.ts";

export const noUngrantedToken: SetRule = (set, project) =>
  (set.knowsGrants && set.judges ? [...set.catalog.tokens.values()] : [])
    .filter(({ token }) => project.usesOf(token, set.name).length > 0 && !set.isHeld(token))
    .map(({ token, place }) => ({
      message: `The code checks ${quote(token)}, but no role holds it. Grant it, or remove the checks.`,
      place,
      token,
    }));
