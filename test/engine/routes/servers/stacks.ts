// Random apps for Express and Hono. Each handler calls `work` with its number, which tells a real run that it was reached.
import { EXPRESS_GUARDS, EXPRESS_HANDLERS, HELPERS, HONO_GUARDS, HONO_HANDLERS } from "./forms.ts";
import { type Dice, TOKENS } from "./dice.ts";

const SHARED = "allows, demand, deny, refuse, caught, decide";
const HONO_IMPORTS = `import { createMiddleware } from "hono/factory"; import { HTTPException } from "hono/http-exception"; import { every, except, some } from "hono/combine";`;

const toCommonJs = (text) =>
  text
    .replace(/import (\{.*?\}|\w+) from (".*?");/g, "const $1 = require($2);")
    .replace(/export default /, "module.exports = ")
    .replace(/^export const (\w+) = /gm, "const $1 = exports.$1 = ")
    .replace(/^export (async )?function (\w+)/gm, "exports.$2 = $2; $1function $2")
    .replace(/const (\w+) = exports\.\w+ = /g, "exports.$1 = ");

/** `flavour` is `express4`, `express5` or `hono`. */
export function stackApp(flavour: string, { pick, chance, times }: Dice) {
  const isHono = flavour === "hono";
  const [guards, handlers] = isHono ? [HONO_GUARDS, HONO_HANDLERS] : [EXPRESS_GUARDS, EXPRESS_HANDLERS];
  const factories = Object.values(guards).map((text, index) => `export const guard${index} = (token) => ${text};`);
  const head = isHono ? `import { Hono } from "hono";` : `import express from "express";`;
  const imports = `${head} import { ${SHARED} } from "./helpers"; import { ${factories.map((_, index) => `guard${index}`)} } from "./guards";`;
  const files = {
    "helpers.js": HELPERS,
    "guards.js": `${isHono ? HONO_IMPORTS : ""} import { ${SHARED} } from "./helpers";\n${factories.join("\n")}`,
  };
  const make = isHono ? "new Hono()" : "express.Router()";
  const star = isHono || flavour === "express4" ? "*" : "*rest";
  let [routes, routers] = [0, 0];

  const guard = () => `guard${pick(factories.map((_, index) => index))}("${pick(TOKENS)}")`;
  const handler = (id) =>
    pick(Object.values(handlers))
      .replace("ID", id)
      .replace("TOKEN", `"${pick(TOKENS)}"`);
  const guardsBefore = () => times(0, pick([0, 1, 1, 2]), () => (!isHono && chance(0.2) ? `[${guard()}], ` : `${guard()}, `)).join("");

  function route(router) {
    const [id, method] = [routes++, pick(["get", "post", "delete"])];
    const path = `"${pick(["", "/a", "/b", "/a/:id"])}/r${id}${pick(["", "", "/:key"])}"`;
    const chain = guardsBefore() + handler(id);
    return pick([
      `${router}.${method}(${path}, ${chain});`,
      `${router}.${method}(${path}, ${chain});`,
      isHono
        ? `${router}.on("${method.toUpperCase()}", ${path}, ${chain});`
        : `${router}.route(${path}).all(${guard()}).${method}(${chain});`,
      `for (const { verb, path, chain } of [{ verb: "${method}", path: ${path}, chain: [${chain}] }]) ${router}[verb](path, ...chain);`,
      `[[${path}, ${handler(id)}]].forEach(([path, last]) => ${router}.${method}(path, ${guardsBefore()}last));`,
    ]);
  }

  const middleware = (router) =>
    pick([
      `${router}.use(${guard()});`,
      `${router}.use("${pick(isHono ? ["*", "/a/*", "/b/*", "/a", "/*/:id/*", "/a*"] : ["/a", "/b", "/a/:id", "/"])}", ${guard()});`,
      `${router}.${pick(["all", "post"])}("${pick(["/a/", "/b/", "/"])}${star}", ${guard()});`,
    ]);

  /** Gives the import that it needs, and the statement. */
  function mount(router, depth) {
    const name = `sub${routers++}`;
    const path = `"${pick(["/a", "/b", "/m", "/", "/m/:org"])}"`;
    const mounting = (value) => (isHono ? `${router}.route(${path}, ${value});` : `${router}.use(${path}, ${guardsBefore()}${value});`);
    const [more, body] = statements("router", depth + 1);
    const made = isHono && chance(0.3) ? `${make}.basePath("/base")` : make;
    const [text, statement] = pick([
      [`const router = ${made};\n${body}\nexport default router;`, () => mounting(name)],
      [`export default function make() {\nconst router = ${made};\n${body}\nreturn router;\n}`, () => mounting(`${name}()`)],
      [`export default (router) => {\n${body}\n};`, () => `${name}(${router});`],
      [
        `export default class {\nconstructor() { this.router = ${made}; this.add(); }\nadd() {\nconst { router } = this;\n${body}\n}\n};`,
        () => mounting(`new ${name}().router`),
      ],
    ]);
    files[`${name}.js`] = `${imports} ${more}\n${text}`;
    return [`import ${name} from "./${name}";`, statement()];
  }

  function statements(router, depth) {
    const parts = times(2, 4, () =>
      chance(0.25) ? ["", middleware(router)] : depth < 2 && chance(0.35) ? mount(router, depth) : ["", route(router)],
    );
    return [parts.map(([line]) => line).join(" "), [...parts.map(([, line]) => line), route(router)].join("\n")];
  }

  const [more, body] = statements("app", 0);
  files["app.js"] = `${imports} ${more}\nconst app = ${isHono ? make : "express()"};\n${body}\nexport default app;`;
  const isCommonJs = !isHono && chance(0.5);
  return {
    count: routes,
    files: Object.fromEntries(Object.entries(files).map(([name, text]) => [name, isCommonJs ? toCommonJs(text) : text])),
  };
}
