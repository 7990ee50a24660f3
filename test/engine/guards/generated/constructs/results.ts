/** A function whose result says why not, or `error: false`. */
export const verdict = ({ through }) =>
  through((value) => `if (!${value}) return { allowed: false, error: "Ask an owner." };\nreturn { allowed: true, error: false };`);

export const conditions = {
  "a result's error compared with false": (tools) => `(${verdict(tools)}.error ${tools.pick("!==", "===")} false)`,
  "a result's error as a condition": (tools) => `(!${verdict(tools)}.error)`,
  "the type of a result's error": (tools) => `(typeof ${verdict(tools)}.error !== "string")`,
  "a result's flag": (tools) => `${verdict(tools)}.allowed`,
  "a result as a condition": (tools) => `Boolean(${verdict(tools)})`,
  "a reason or null": ({ through }) => `(${through((value) => `return ${value} ? null : "Ask an owner.";`)} == null)`,
  "a pair": ({ through }) => `${through((value) => `return [${value}, "Ask an owner."];`)}[0]`,
};

export const elements = {
  "a result taken apart": (tools) =>
    tools.part(() => `const { error } = ${verdict(tools)};\nif (error !== false) return ${tools.b()};\nreturn ${tools.a()};`),
};
