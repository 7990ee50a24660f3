import fc from "fast-check";

export const TOKENS = ["ui:a", "ui:b", "ui:c"];
export const ROLES = { admin: TOKENS, editor: ["ui:a", "ui:b"], clerk: ["ui:c"], guest: [] };
export const OTHERS = ["busy", "mine"];

// Each arbitrary gives a function that writes its code, since names and files are handed out in the order of writing.
const token = fc.constantFrom(...TOKENS);
const role = fc.constantFrom("admin", "editor");
const constOf = (name) => `can${name.at(-1).toUpperCase()}`;
const written = (parts, write) =>
  fc.tuple(...parts).map((values) => (app) => write(...values.map((value) => (typeof value === "function" ? value(app) : value))));

const check = fc.oneof(
  written([token], (name) => `hasAccess("${name}")`),
  written([token], constOf),
  written([token], (name) => `rights.${constOf(name)}`),
  written([token], (name) => `may(hasAccess, "${name}")`),
  written([token, token, fc.constantFrom("some", "every")], (a, b, method) => `["${a}", "${b}"].${method}((token) => hasAccess(token))`),
  written([], () => "flag"),
  written([role, fc.constantFrom("===", "!==")], (name, operator) => `(session.user.role ${operator} "${name}")`),
  written([role], (name) => `["clerk", "${name}"].includes(role)`),
);
const other = written([fc.constantFrom(...OTHERS)], (name) => `world.${name}`);

const { condition } = fc.letrec((tie) => {
  const inner = tie("condition");
  const compound = fc.oneof(
    written([inner], (a) => `!${a}`),
    written([inner, fc.constantFrom("&&", "||", "&&", "||", "??", "===", "!=="), inner], (a, operator, b) => `(${a} ${operator} ${b})`),
    written([inner, inner, inner], (a, b, c) => `(${a} ? ${b} : ${c})`),
    written([inner, fc.constantFrom("=== false", "!== true", "== null")], (a, rest) => `(${a} ${rest})`),
    written([inner, inner], (a, b) => `((${a} ? undefined : true) ?? ${b})`),
    written([inner, inner], (a, b) => `([${a}, ${b}].filter(Boolean).length > 0)`),
    written([inner], (a) => `((${a} ? "edit" : "view") === "edit")`),
  );
  return {
    condition: fc.oneof(
      { maxDepth: 2, depthSize: "large" },
      { arbitrary: check, weight: 4 },
      { arbitrary: other, weight: 2 },
      { arbitrary: compound, weight: 4 },
    ),
  };
});

/** The statements of a component, given a condition and two pieces of UI. */
const BODIES = [
  (when, a, b) => `if (!${when}) return ${a};\nreturn ${b};`,
  (when, a, b) => `if (${when}) { return ${a}; } else { return ${b}; }`,
  (when, a, b) => `switch (${when} ? "x" : "y") { case "z": case "x": return ${a}; default: return ${b}; }`,
  (when, a, b) => `let view = ${a};\nif (${when}) view = ${b};\nreturn <div>{view}</div>;`,
  (when, a, b) => `const view = ${a};\nreturn <div>{${when} && view}{${b}}</div>;`,
  (when, a, b) => `const draw = () => { if (${when}) return null; return ${a}; };\nreturn <div>{draw()}{${b}}</div>;`,
  (when, a, b) => `const onClick = () => { if (!${when}) return; };\nreturn <div onClick={onClick}>{${a}}{${b}}</div>;`,
  (when, a, b) => `const items = [${a}];\nif (${when}) items.push(${b});\nreturn <ul>{items.map((item) => <li>{item}</li>)}</ul>;`,
  (when, a, b) =>
    `const tabs = [{ show: ${when}, body: ${a} }, { show: true, body: ${b} }];\nreturn tabs.filter((tab) => tab.show).map((tab) => tab.body);`,
  (when, a, b) => `const view = useMemo(() => (${when} ? ${a} : ${b}), []);\nreturn view;`,
  (when, a, b) => `if (!${when}) throw new Error("no");\nreturn <>{${a}}{${b}}</>;`,
  (when, a, b) => `if (${when}) redirect("/");\nreturn <>{${a}}{${b}}</>;`,
  (when, a, b) => `demand(${when});\nreturn <>{${a}}{${b}}</>;`,
];

/** How a component is exported, and how another file gets it. */
const LINKS = [
  (name) => [`export default ${name};`, `import ${name} from "./${name}";`],
  (name) => [`export { ${name} };`, `import { ${name} } from "@/${name}";`],
  (name) => [`export default memo(${name});`, `import ${name} from "./${name}";`],
  (name) => [
    `export const Sent${name} = forwardRef((props, ref) => <${name} {...props} />);`,
    `import { Sent${name} as ${name} } from "./${name}";`,
  ],
  (name) => [`export { ${name} };`, `import { ${name} } from "./barrel";`, `export * from "./${name}";`],
  (name, token) => [`export default guarded(${name}, "${token}");`, `import ${name} from "./${name}";`],
];

const HEAD = `import { forwardRef, memo, Suspense, useMemo } from "react";
import { AccessGate, useAccess, useHasAccess } from "rbac-lens/react";
import { redirect } from "next/navigation";
import { session, world } from "world";
import { demand, guarded, may, Only, Show, useRights } from "./access";`;

const PRELUDE = `const { hasAccess } = useAccess();
const canA = useHasAccess("ui:a");
const { canB } = useRights();
const canC = useMemo(() => hasAccess("ui:c"), []);
const rights = useRights();
const role = session.user.role;`;

const ACCESS = `import { useAccess, useHasAccess } from "rbac-lens/react";
export const may = (ask, token) => ask(token);
export function useRights() {
  const { hasAccess: can } = useAccess();
  return { canA: can("ui:a"), canB: can("ui:b"), canC: can("ui:c") };
}
export function demand(ok) { if (!ok) throw new Error("no"); }
export const Show = ({ on, otherwise, children }) => (on ? children : otherwise);
export function Only({ token, children }) {
  if (!useHasAccess(token)) return null;
  return <div>{children}</div>;
}
export const guarded = (Inner, token) => (props) => (useHasAccess(token) ? <Inner {...props} /> : null);`;

function addComponent(app, write, link) {
  const name = `Part${app.parts++}`;
  const [exporting, importing, inBarrel = ""] = link(name);
  const outer = app.imports;
  app.imports = [];
  const body = write();
  app.files[`${name}.tsx`] = `${HEAD}\n${app.imports.join("\n")}\nfunction ${name}({ flag }) {\n${PRELUDE}\n${body}\n}\n${exporting}`;
  app.files["barrel.ts"] += `${inBarrel}\n`;
  app.imports = [...outer, importing];
  return name;
}

const marker = fc
  .option(condition, { freq: 2 })
  .map((usable) => (app) => `<button id="m${app.markers++}"${usable ? ` disabled={!${usable(app)}}` : ""} />`);

const { ui } = fc.letrec((tie) => {
  const inner = tie("ui");
  const component = fc
    .tuple(
      fc.constantFrom(...BODIES),
      fc.constantFrom(...LINKS),
      token,
      condition,
      inner,
      inner,
      fc.array(fc.tuple(condition, condition), { minLength: 1, maxLength: 2 }),
    )
    .map(([body, link, name, when, a, b, sites]) => (app) => {
      const tag = addComponent(
        app,
        () => body(when(app), a(app), b(app)),
        (own) => link(own, name),
      );
      // On the server, a boundary catches what its component throws.
      const site = ([shown, flag], index) => `{${index ? `${shown(app)} && ` : ""}<Suspense><${tag} flag={${flag(app)}} /></Suspense>}`;
      return `<>${sites.map(site).join("")}</>`;
    });
  const guarded = fc.oneof(
    written([condition, fc.constantFrom("&&", "||"), inner], (when, operator, a) => `<p>{${when} ${operator} ${a}}</p>`),
    written([condition, inner, inner], (when, a, b) => `<>{${when} ? ${a} : ${b}}</>`),
    written([token, inner, inner], (name, a, b) => `<AccessGate resource="${name}" fallback={${a}}>${b}</AccessGate>`),
    written(
      [token, token, fc.constantFrom("", ' mode="any"'), inner],
      (x, y, mode, a) => `<AccessGate resource={["${x}", "${y}"]}${mode}>${a}</AccessGate>`,
    ),
    written([condition, inner, inner], (when, a, b) => `<Show on={${when}} otherwise={${a}}>${b}</Show>`),
    written([token, inner], (name, a) => `<Only token="${name}">${a}</Only>`),
  );
  return {
    ui: fc.oneof(
      { maxDepth: 3, depthSize: "xlarge" },
      { arbitrary: marker, weight: 1 },
      { arbitrary: guarded, weight: 3 },
      { arbitrary: component, weight: 3 },
    ),
  };
});

/** The files of an app whose root is Part0.tsx. Each `<button id>` is an element to ask about. */
export const generatedApp = ui.map((write) => {
  const files = { "access.tsx": ACCESS, "barrel.ts": "", "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }' };
  const app = { files, imports: [], parts: 0, markers: 0 };
  addComponent(app, () => `flag = true;\nreturn ${write(app)};`, LINKS[0]);
  const parts = Object.keys(files).filter((name) => name.startsWith("Part"));
  const inShort = () => parts.map((name) => files[name].replace(HEAD, "").replace(PRELUDE, "")).join("\n");
  return Object.defineProperty(files, fc.toStringMethod, { value: inShort });
});
