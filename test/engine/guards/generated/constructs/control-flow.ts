export const elements = {
  "&& and ||": ({ when, a, pick }) => `<div>{${when()} ${pick("&&", "||")} ${a()}}</div>`,
  "either of two": ({ when, a, b }) => `<>{${when()} ? ${a()} : ${b()}}</>`,
  "a gate with a fallback": ({ token, a, b }) => `<AccessGate resource="${token}" fallback={${b()}}>{${a()}}</AccessGate>`,
  "a gate with a list": ({ token, token2, pick, a }) =>
    `<AccessGate resource={["${token}", "${token2}"]}${pick("", ' mode="any"')}>{${a()}}</AccessGate>`,
  "an early return": ({ part, when, a, b }) => part(() => `if (!${when()}) return ${b()};\nreturn ${a()};`),
  "if and else": ({ part, when, a, b }) => part(() => `if (${when()}) { return ${a()}; } else { return ${b()}; }`),
  "a switch": ({ part, when, a, b }) =>
    part(() => `switch (${when()} ? "x" : "y") { case "z": case "x": return ${a()}; default: return ${b()}; }`),
  "an element in a const": ({ part, when, a, b }) => part(() => `const body = ${a()};\nreturn <div>{${when()} && body}{${b()}}</div>;`),
  "a render function": ({ part, when, a }) =>
    part(() => `const draw = () => { if (${when()}) return null; return ${a()}; };\nreturn <div>{draw()}</div>;`),
  "a return in a handler": ({ part, when, a }) =>
    part(() => `const handle = () => { if (!${when()}) return; };\nreturn <div onClick={handle}>{${a()}}</div>;`),
  "an element in useMemo": ({ part, when, a, b }) => part(() => `return useMemo(() => (${when()} ? ${a()} : ${b()}), []);`),
  "a throw": ({ part, when, a }) => caught(part(() => `if (!${when()}) throw new Error("refused");\nreturn ${a()};`)),
  "a redirect": ({ part, when, a }) => caught(part(() => `if (${when()}) redirect("/");\nreturn ${a()};`)),
  "a function that throws"({ define, part, when, a }) {
    const demand = define("demand", (name) => `function ${name}(ok) { if (!ok) throw new Error("refused"); }`);
    return caught(part(() => `${demand}(${when()});\nreturn ${a()};`));
  },
  "a throw that is caught": ({ part, when, a, b }) =>
    part(() => `try { if (!${when()}) throw new Error("refused"); } catch { return ${b()}; }\nreturn ${a()};`),
  "two render sites"({ component, site, when, also, token, a }) {
    const Shared = component(() => `return shown && ${a()};`, "shown");
    return `<>${site(`<${Shared} shown={${when()}} />`)}{${also()} && ${site(`<${Shared} shown={hasAccess("${token}")} />`)}}</>`;
  },
};

/** Keeps what a component throws from taking the rest of the page with it. */
export function caught(element) {
  return `<ErrorBoundary fallback={null}>${element}</ErrorBoundary>`;
}
