const box = (attributes, { a }) => `<div ${attributes}>{${a()}}</div>`;

export const elements = {
  "the hidden attribute": (tools) => box(`hidden={!${tools.when()}}`, tools),
  "a class by a ternary": (tools) =>
    box(`className={${tools.when()} ? "row" : "row ${tools.pick("hidden", "invisible", "d-none")}"}`, tools),
  "a class in a template": (tools) => box(`className={\`row \${${tools.when()} ? "" : "hidden"}\`}`, tools),
  "a class by clsx": (tools) =>
    box(
      `className={clsx("row", ${tools.pick('!@ && "hidden"', "{ hidden: !@ }", '[@ ? "flex" : "hidden"]').replace("@", tools.when())})}`,
      tools,
    ),
  "classes joined": (tools) => box(`className={["row", !${tools.when()} && "hidden"].filter(Boolean).join(" ")}`, tools),
  "a class that does not hide": (tools) =>
    box(`className={clsx(${tools.when()} && "${tools.pick("overflow-hidden", "font-bold")}")}`, tools),
  "a class passed to the app's own component"({ define, when, a }) {
    const Row = define("Row", (name) => `const ${name} = ({ extra, children }) => <div className={clsx("row", extra)}>{children}</div>;`);
    return `<${Row} extra={${when()} ? undefined : "hidden"}>{${a()}}</${Row}>`;
  },
  display: (tools) => box(`style={{ display: ${tools.when()} ? ${tools.pick('"block"', "undefined")} : "none" }}`, tools),
  visibility: (tools) => box(`style={${tools.when()} ? {} : { visibility: "hidden" }}`, tools),
  "a style that does not hide": (tools) => box(`style={{ overflow: ${tools.when()} ? "auto" : "hidden" }}`, tools),
  "a style in spread props": (tools) => box(`{...(!${tools.when()} && { style: { display: "none" } })}`, tools),
};
