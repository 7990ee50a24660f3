/** Each file of a small app in several versions, which all parse. Between them they use imports, wrappers, guards and every format. */
export const VERSIONS = {
  "rbac-lens.json": [
    '{ "catalog": "catalog.json", "roles": "roles.yaml" }',
    '{ "catalog": ["catalog.json", "more.md"], "roles": "roles.ts", "checks": [{ "call": "can" }, { "directive": "v-can" }] }',
    '{ "catalog": "catalog.json", "roles": "roles.yaml", "exclude": ["lib"], "rules": { "no-dynamic-token": "warn", "no-redundant-check": "warn" } }',
  ],
  "catalog.json": [
    '{\n  "ui:a": "A.",\n  "ui:a:b": { "description": "B.", "aliases": ["ui:old"] },\n  "ui:c": "C."\n}',
    '{ "tokens": {\r\n"ui:a": "A.",\r\n"ui:d": "" } }',
  ],
  "more.md": ["| Token | Description |\n|---|---|\n| `ui:m` | M. |\n", "- `ui:m`: M.\n- `ui:d`: D.\n"],
  "roles.yaml": [
    'admin: [ui]\nlead:\n  extends: [user]\n  grants:\n    - ui:a\n    - "!ui:a:b"\nuser:\n  - ui:c\n',
    "admin:\n  - ui:a\n  - ui:a:b\n",
  ],
  "roles.ts": ['import { A } from "./lib/names";\nexport default { admin: ["ui"], user: [A] };', 'export default { user: ["ui:*"] };'],
  "lib/names.ts": ['export const A = "ui:a";', 'export const A = "ui:c";', 'export const B = "ui:a";'],
  "lib/index.ts": [
    'export * from "./names"; export * from "./wrap";',
    'export { useCan as useMay } from "./wrap"; export const A = "ui:x";',
  ],
  "lib/wrap.tsx": [
    "export const useCan = (token) => hasAccess(token);\nexport const Only = ({ needs, children }) => (useCan(needs) ? children : null);",
    "export const useCan = (token) => log(token);\nexport const Only = ({ children }) => children;",
  ],
  "Page.tsx": [
    'import { A, Only, useCan } from "./lib";\nimport { Part } from "./Part";\nexport default () => useCan(A) && <Only needs="ui:c"><Part /></Only>;',
    'import { useMay } from "./lib";\nimport { Part } from "./Part";\nexport default () => <p>{useMay("ui:typo") ? <Part /> : can("ui:m") && <i />}</p>;',
    'export default () => session.user.role === "admn" && hasAccess("ui:old") && !hasAccess("ui:old") && <b />; // 😀',
  ],
  "Part.tsx": [
    'export const Part = () => <AccessGate resource="ui:a:b"><button disabled={!hasAccess("ui:a")} /></AccessGate>;',
    "export const Part = () => hasAccess(`ui:${kind}`) && <em />;",
  ],
  "View.vue": [
    `<template><a v-if="hasAccess('ui:a')" v-can="'ui:d'">x</a></template>`,
    '<script setup>\nconst ok = hasAccess("ui:zz");\n</script>',
  ],
  ".gitignore": ["dist", "Part.tsx"],
};

export const FIRST = Object.fromEntries(Object.entries(VERSIONS).map(([name, [text]]) => [name, text]));
