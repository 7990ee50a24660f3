export const conditions = {
  "a variable assigned": ({ through }) => through((value) => `let allowed = false;\nif (${value}) allowed = true;\nreturn allowed;`),
  "a logical assignment": ({ through, token, pick }) =>
    through((value) => `let allowed = hasAccess("${token}");\nallowed ${pick("&&=", "||=")} ${value};\nreturn allowed;`),
  "a counter": ({ through }) => through((value) => `let count = 0;\nif (${value}) count++;\nreturn count > 0;`),
  "a field assigned": ({ through }) => through((value) => `const flags = { edit: false };\nflags.edit = ${value};\nreturn flags.edit;`),
  "a field assigned through an alias": ({ through }) =>
    through(
      (value) =>
        `const flags = { order: { edit: true } };\nconst inner = flags.order;\nif (!${value}) inner.edit = false;\nreturn flags.order.edit;`,
    ),
  "a field deleted": ({ through }) =>
    through((value) => `const flags = { edit: true };\nif (!${value}) delete flags.edit;\nreturn !!flags.edit;`),
  "a field overwritten": ({ through, token2 }) =>
    through(
      (value) =>
        `const flags = { edit: hasAccess("${token2}") };\nconst before = flags.edit;\nflags.edit = ${value};\nreturn before && !flags.edit;`,
    ),
  "an object filled by a function"({ define, through }) {
    const fill = define("fill", (name) => `function ${name}(target, ok) { target.edit = ok; }`);
    return through((value) => `const flags = { edit: false };\n${fill}(flags, ${value});\nreturn flags.edit;`);
  },
  "Object.assign": ({ through }) =>
    through((value) => `const flags = { edit: false };\nObject.assign(flags, { edit: ${value} });\nreturn flags.edit;`),
  "a closure that assigns": ({ through }) =>
    through((value) => `let allowed = false;\nconst permit = () => { allowed = true; };\nif (${value}) permit();\nreturn allowed;`),
  "a list that grows": ({ through, pick }) =>
    through(
      (value) =>
        `const names = ["view"];\nif (${value}) names.${pick("push(", "unshift(", "splice(1, 0, ")}"edit");\nreturn names.includes("edit");`,
    ),
  "a list that shrinks": ({ through, pick }) =>
    through(
      (value) =>
        `const names = ["view", "edit"];\nif (!${value}) names.${pick("pop()", "splice(1, 1)", "length = 1")};\nreturn names.includes("edit");`,
    ),
  "a Set that changes": ({ through, pick }) =>
    through(
      (value) =>
        `const names = new Set(["view"]);\nif (${value}) names.${pick('add("edit")', 'delete("view")')};\nreturn names.has("${pick("edit", "view")}");`,
    ),
  "a Map that changes": ({ through }) =>
    through((value) => `const flags = new Map();\nflags.set("edit", ${value});\nreturn flags.get("edit");`),
  "forEach fills an object": ({ through, token }) =>
    through(
      (value) =>
        `const flags = {};\n["edit", "view"].forEach((key) => { flags[key] = ${value} && hasAccess("${token}"); });\nreturn flags.edit;`,
    ),
  "a loop that breaks": ({ through, token, token2 }) =>
    through(
      (value) =>
        `let allowed = ${value};\nfor (const need of ["${token}", "${token2}"]) { if (!hasAccess(need)) { allowed = false; break; } }\nreturn allowed;`,
    ),
  "a counted loop": ({ through, token, token2 }) =>
    through(
      (value) =>
        `const needs = ["${token}", "${token2}"];\nfor (let cursor = 0; cursor < needs.length; cursor++) if (hasAccess(needs[cursor])) return ${value};\nreturn false;`,
    ),
};

export const elements = {
  "an element reassigned": ({ part, when, a, b }) =>
    part(() => `let body = ${b()};\nif (${when()}) body = ${a()};\nreturn <div>{body}</div>;`),
  "an element pushed": ({ part, when, a, b }) =>
    part(() => `const items = [${b()}];\nif (${when()}) items.push(${a()});\nreturn <ul>{items.map((item) => <li>{item}</li>)}</ul>;`),
  "an element removed": ({ part, when, a, b, pick }) =>
    part(() => `const items = [${a()}, ${b()}];\nif (!${when()}) items.${pick("shift()", "pop()", "splice(0, 1)")};\nreturn items;`),
  "an element pushed by a function"({ define, part, when, a }) {
    const add = define("add", (name) => `function ${name}(list, ok, node) { if (ok) list.push(node); }`);
    return part(() => `const items = [];\n${add}(items, ${when()}, ${a()});\nreturn <div>{items}</div>;`);
  },
  "a module's object written while rendering"({ define, part, when, a }) {
    const flags = define("flags", (name) => `const ${name} = { edit: false };`);
    const load = define("load", (name) => `function ${name}() { ${flags}.edit = ${when()}; }`);
    const reader = part(() => `return ${flags}.edit && ${a()};`);
    return part(() => `${load}();\nreturn ${reader};`);
  },
  "a ref": ({ part, when, a }) =>
    part(() => `const latest = useRef(false);\nlatest.current = ${when()};\nreturn latest.current && ${a()};`),
};
