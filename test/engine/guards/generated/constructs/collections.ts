const actions = ({ when, also }) => `[{ key: "edit", ok: ${when()} }, { key: "view", ok: ${also()} }]`;
const record = ({ when, also }) => `{ edit: ${when()}, view: ${also()} }`;
const granted = ({ when }) => `(${when()} ? ["view", "edit"] : ["view"])`;
const needs = ({ token, token2 }) => `{ edit: "${token}", view: "${token2}" }`;
const tabs = ({ when, also, a, b }) => `const tabs = [{ ok: ${when()}, node: ${a()} }, { ok: ${also()}, node: ${b()} }];`;

export const conditions = {
  "filter and length": ({ when, also, pick }) => `([${when()}, ${also()}].filter(Boolean).length ${pick("> 0", "=== 2", "< 2")})`,
  "some and every": (tools) => `${actions(tools)}.${tools.pick("some", "every")}((entry) => entry.ok)`,
  find: (tools) => `(${actions(tools)}.${tools.pick("find", "findLast")}((entry) => entry.ok)?.key === "edit")`,
  findIndex: (tools) => `(${actions(tools)}.findIndex((entry) => entry.ok) ${tools.pick("!== -1", "=== 0")})`,
  "map and includes": (tools) => `${actions(tools)}.filter((entry) => entry.ok).map((entry) => entry.key).includes("edit")`,
  flatMap: (tools) => `${actions(tools)}.flatMap((entry) => (entry.ok ? [entry.key] : [])).includes("view")`,
  "reduce to a boolean": (tools) => `${actions(tools)}.reduce((all, entry) => all && entry.ok, true)`,
  "reduce to a count": (tools) => `(${actions(tools)}.reduce((sum, entry) => sum + (entry.ok ? 1 : 0), 0) > 0)`,
  "reduce to an object": (tools) =>
    `Object.entries(${needs(tools)}).reduce((all, [key, token]) => ({ ...all, [key]: hasAccess(token) }), {}).edit`,
  indexOf: (tools) => `(${granted(tools)}.indexOf("edit") >= 0)`,
  "concat and spread": (tools) =>
    `${tools.pick(`["print"].concat(@)`, `["print", ...@]`, `[["print"], @].flat()`).replace("@", granted(tools))}.includes("edit")`,
  "slice and at": ({ when, also, pick }) =>
    `[${when()}, ${also()}]${pick(".slice(1)[0]", ".at(-1)", ".reverse()[0]", ".slice(0, 1).at(0)")}`,
  join: (tools) => `${granted(tools)}.join(",").includes("edit")`,
  "a Set": (tools) => `new Set(${granted(tools)}).has("edit")`,
  "a Map": ({ when, also }) => `new Map([["edit", ${when()}], ["view", ${also()}]]).get("edit")`,
  "Object.values": (tools) => `Object.values(${record(tools)}).${tools.pick("some", "every")}(Boolean)`,
  "Object.fromEntries": (tools) =>
    `Object.fromEntries(Object.entries(${needs(tools)}).map(([key, token]) => [key, hasAccess(token)])).view`,
  "Object.keys": ({ when }) => `Object.keys({ view: 1, ...(${when()} && { edit: 1 }) }).includes("edit")`,
  "a key's presence": ({ when, pick }) =>
    pick(`("edit" in @)`, `Object.hasOwn(@, "edit")`, `@.hasOwnProperty("edit")`).replace("@", `(${when()} ? { edit: 1 } : {})`),
  "a later spread": (tools) => `({ edit: true, ...${record(tools)}, view: false }).${tools.pick("edit", "view")}`,
  "a table by role": ({ role }) => `(({ ${role}: ["edit"], picker: ["view"] })[session.user.role] ?? []).includes("edit")`,
};

export const elements = {
  "entries filtered": (tools) => tools.part(() => `${tabs(tools)}\nreturn tabs.filter((tab) => tab.ok).map((tab) => tab.node);`),
  "entries mapped to null": (tools) =>
    tools.part(() => `${tabs(tools)}\nreturn <ul>{tabs.map((tab) => (tab.ok ? <li>{tab.node}</li> : null))}</ul>;`),
  "the first entry that is allowed": (tools) =>
    tools.part(
      () =>
        `${tabs(tools)}\nreturn ${tools.pick("tabs.find((tab) => tab.ok)?.node", "tabs.filter((tab) => tab.ok).slice(0, 1).map((tab) => tab.node)")};`,
    ),
  "entries sorted": (tools) =>
    tools.part(() => `${tabs(tools)}\nreturn [...tabs].sort((x, y) => y.ok - x.ok).flatMap((tab) => (tab.ok ? [tab.node] : []));`),
  "entries with tokens"({ define, part, token, token2, a, b }) {
    const menu = define("menu", (name) => `const ${name} = [{ need: "${token}", node: ${a()} }, { need: "${token2}", node: ${b()} }];`);
    return part(() => `return ${menu}.filter(({ need }) => hasAccess(need)).map(({ node }) => node);`);
  },
  "elements filtered": ({ when, a, b }) => `<div>{[${when()} && ${a()}, ${b()}].filter(Boolean)}</div>`,
  "elements by key": ({ when, a, b }) => `<div>{({ edit: ${a()}, view: ${b()} })[${when()} ? "edit" : "view"]}</div>`,
  "a section that needs an entry": ({ part, when, also, a }) =>
    part(
      () => `const links = [${when()} && "edit", ${also()} && "view"].filter(Boolean);\nif (!links.length) return null;\nreturn ${a()};`,
    ),
};
