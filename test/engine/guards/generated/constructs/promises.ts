import { caught } from "./control-flow.ts";

const asyncCheck = ({ define, when }) => define("mayEdit", (name) => `async function ${name}() { return ${when()}; }`);
const asyncDemand = ({ define, when }) =>
  define("demand", (name) => `async function ${name}() { if (!${when()}) throw new Error("refused"); }`);
const serverComponent = ({ define }, body) => caught(`<${define("Page", (name) => `async function ${name}() {\n${body()}\n}`)} />`);
const awaiting = (tools, value) =>
  serverComponent(tools, () => `const allowed = ${value()};\nreturn allowed ? ${tools.a()} : ${tools.b()};`);
const loading = (tools, effect) =>
  tools.part(() => `const [ok, setOk] = useState(false);\nuseEffect(() => { ${effect} }, []);\nreturn ok && ${tools.a()};`);

export const elements = {
  "an awaited check": (tools) => awaiting(tools, () => `await ${asyncCheck(tools)}()`),
  "a check that is not awaited": (tools) => awaiting(tools, () => `${asyncCheck(tools)}()`),
  "then on a check": (tools) =>
    awaiting(tools, () => `await ${asyncCheck(tools)}().then((ok) => !ok)${tools.pick("", ".finally(() => {})")}`),
  "Promise.all": (tools) =>
    awaiting(tools, () => `(await Promise.all([${asyncCheck(tools)}(), Promise.resolve(${tools.also()})])).every(Boolean)`),
  "Promise.allSettled": (tools) => awaiting(tools, () => `(await Promise.allSettled([${asyncDemand(tools)}()]))[0].status === "fulfilled"`),
  "new Promise": (tools) => awaiting(tools, () => `await new Promise((resolve) => resolve(${tools.when()}))`),
  "a refusal turned into false": (tools) =>
    awaiting(
      tools,
      () => `await ${asyncDemand(tools)}()${tools.pick(".then(() => true).catch(() => false)", ".then(() => true, () => false)")}`,
    ),
  "an async callback of filter": (tools) => awaiting(tools, () => `["${tools.token}"].filter(async (need) => hasAccess(need)).length > 0`),
  "an awaited refusal": (tools) => serverComponent(tools, () => `await ${asyncDemand(tools)}();\nreturn ${tools.a()};`),
  "a refusal that is swallowed": (tools) =>
    serverComponent(tools, () => `${tools.pick("await ", "")}${asyncDemand(tools)}().catch(() => {});\nreturn ${tools.a()};`),
  "a refusal in try": (tools) =>
    serverComponent(tools, () => `try { await ${asyncDemand(tools)}(); } catch { return ${tools.b()}; }\nreturn ${tools.a()};`),
  "data whose failure is caught"(tools) {
    const load = tools.define(
      "getOrder",
      (name) => `async function ${name}() { if (world.${tools.other}) throw new Error("gone"); return { total: 1 }; }`,
    );
    return serverComponent(
      tools,
      () => `const found = await ${load}().catch(() => null);\nif (!found) notFound();\nreturn ${tools.when()} && ${tools.a()};`,
    );
  },
  "state set by then": (tools) => loading(tools, `${asyncCheck(tools)}().then(${tools.pick("setOk", "(answer) => setOk(answer)")});`),
  "state set after an await": (tools) => loading(tools, `(async () => { if (await ${asyncCheck(tools)}()) setOk(true); })();`),
  "state set after a refusal": (tools) => loading(tools, `${asyncDemand(tools)}().then(() => setOk(true)).catch(() => {});`),
  "use of a promise"(tools) {
    const promise = tools.define("pending", (name) => `const ${name} = ${asyncCheck(tools)}();`);
    return `<Suspense>${tools.part(() => `return use(${promise}) ? ${tools.a()} : ${tools.b()};`)}</Suspense>`;
  },
};
