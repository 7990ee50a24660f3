import { quote } from "../../base/wording.ts";
import type { Doubt } from "../../logic/doubts.ts";

export interface DoubtWords {
  /** A clause about the code at the doubt's place. */
  cause: string;
  /** A sentence that stands in for the cause, and says what would settle it. */
  advice?: string;
}

/** `code` sets off a key of the config. `text` is for whatever holds the user's own words. */
export function wordsOfDoubt(doubt: Doubt, { code, text } = { code: (key: string) => key, text: (raw: string) => raw }): DoubtWords {
  const ifGate = `If that is a gate, add it to ${code("checks")}.`;
  switch (doubt.kind) {
    case "viewer's role":
      return {
        cause: "it may be the viewer's role or someone else's; roleExpressions in the config can say",
        advice: `If that is the viewer's role, add it to ${code("roleExpressions")}.`,
      };
    case "unlisted role check":
      return {
        cause: "it may be a role check that the config does not list",
        advice: `If that checks the viewer's role, add it to ${code("checks")}.`,
      };
    case "other subject":
      return { cause: "it asks about someone who may not be the viewer" };
    case "two subjects":
      return { cause: "the guard asks about two subjects, and only one can be the viewer" };
    case "given to a package":
      return { cause: "a package is given a permission value", advice: `It goes into a package. ${ifGate}` };
    case "named to a package":
      return { cause: "a package is given a token or a role's name", advice: `It goes into a package. ${ifGate}` };
    case "package's prop":
      return {
        cause: text(`we cannot see what "${doubt.name}" does there`),
        advice: `It goes into a package. ${ifGate}`,
      };
    case "stored result":
      return { cause: "a check's result is stored in it", advice: "A check's result is stored in it. Call the check at the element." };
    case "enabled query":
      return { cause: "a check enables this query", advice: "A check enables this query. Test that check beside the data." };
    case "style rule":
      return {
        cause: "a style rule hides it by an attribute that may hold a permission value",
        advice: "A style rule hides by it. Put the condition on the element.",
      };
    case "hosted endpoints":
      return { cause: "it serves the endpoints of another framework, which are listed apart" };
    case "dynamic":
      return { cause: `its ${doubt.asks} cannot be resolved`, advice: `Write its ${doubt.asks} as a constant.` };
    case "unconfigured":
      return {
        cause: `the config does not say ${doubt.key === "list" ? 'whether its "list" asks for all or any' : 'what "effect" it has'}`,
        advice: `Set that check's ${code(doubt.key)} in the config.`,
      };
    case "lost import":
      return {
        cause: text(`the import ${quote(doubt.specifier)} leads to no file of this project`),
        advice: `${code(doubt.specifier)} leads to no file. Fix the import, or declare its alias.`,
      };
    case "limit":
      return { cause: `its guard is ${doubt.limit}` };
    case "unread":
      return { cause: text(doubt.cause) };
  }
}
