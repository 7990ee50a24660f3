import { tooltipButton } from "./buttons.ts";

// Whatever has `data-opens` is really clicked, if the role can use it.
const trigger = (action, more = "") => `<button data-opens ${more}onClick={${action}} />`;
const OPEN = "() => setShown(true)";
const withState = ({ part }, children, initial = "false") =>
  part(() => `const [shown, setShown] = useState(${initial});\nreturn <div>${children()}</div>;`);
const opened = (tools, control) => withState(tools, () => `${control()}{shown && ${tools.a()}}`);
const modal = ({ define }) =>
  define(
    "Modal",
    (name) => `const ${name} = ({ isOpen, onClose, children }) => (isOpen ? <div><button onClick={onClose} />{children}</div> : null);`,
  );

export const elements = {
  "a trigger that is not shown": (tools) =>
    opened(tools, () => `{${tools.when()} && ${trigger(tools.pick(OPEN, "() => setShown(!shown)", "() => setShown((was) => !was)"))}}`),
  "a trigger in a gate": (tools) => opened(tools, () => `<AccessGate resource="${tools.token}">${trigger(OPEN)}</AccessGate>`),
  "a disabled trigger": (tools) => opened(tools, () => trigger(OPEN, `disabled={!${tools.when()}} `)),
  "a trigger that a class hides": (tools) => opened(tools, () => trigger(OPEN, `className={${tools.when()} ? "" : "hidden"} `)),
  "a trigger that a tooltip disables": (tools) =>
    opened(
      tools,
      () => `<${tooltipButton(tools)} data-opens onClick={${OPEN}} disabledTooltip={${tools.when()} ? undefined : "Ask an owner."} />`,
    ),
  "a handler that checks": (tools) => opened(tools, () => trigger(`() => { if (!${tools.when()}) return; setShown(true); }`)),
  "a handler that is left out": (tools) => opened(tools, () => trigger(`${tools.when()} ? ${OPEN} : undefined`)),
  "a second trigger for all": (tools) => opened(tools, () => `{${tools.when()} && ${trigger(OPEN)}}${trigger(OPEN)}`),
  "a trigger in a child"(tools) {
    const Bar = tools.component(() => `return ${tools.when()} && ${trigger("onEdit")};`, "onEdit");
    return opened(tools, () => `<${Bar} onEdit={${OPEN}} />`);
  },
  "a modal that anyone may close"(tools) {
    const Modal = modal(tools);
    return withState(
      tools,
      () => `{${tools.when()} && ${trigger(OPEN)}}<${Modal} isOpen={shown} onClose={() => setShown(false)}>{${tools.a()}}</${Modal}>`,
    );
  },
  "a dialog element": (tools) =>
    withState(tools, () => `{${tools.when()} && ${trigger(OPEN)}}<dialog open={shown}>{${tools.a()}}</dialog>`),
  "state by field"(tools) {
    const opens = (field) => trigger(`() => setShown((was) => ({ ...was, ${field}: true }))`);
    const children = () => `{${tools.when()} && ${opens("edit")}}${opens("help")}{shown.edit && ${tools.a()}}{shown.help && ${tools.b()}}`;
    return withState(tools, children, "{ edit: false, help: false }");
  },
  "state by value"(tools) {
    const opens = (value) => trigger(`() => setShown("${value}")`);
    return withState(
      tools,
      () => `{${tools.when()} && ${opens("edit")}}${opens("help")}{shown === "edit" && ${tools.a()}}{shown === "help" && ${tools.b()}}`,
      "null",
    );
  },
  "a hook that gives a modal and its setter"({ define, part, when, a }) {
    const body = () =>
      `const [shown, setShown] = useState(false);\nconst Dialog = useCallback(() => shown && ${a()}, [shown]);\nreturn { Dialog, setShown };`;
    const hook = define("useDialog", (name) => `function ${name}() {\n${body()}\n}`);
    return part(() => `const { Dialog, setShown } = ${hook}();\nreturn <div><Dialog />{${when()} && ${trigger(OPEN)}}</div>;`);
  },
  "a class's state"({ define, when, a }) {
    const render = () => `render() { return <div>{${when()} && ${trigger("this.reveal")}}{this.state.shown && ${a()}}</div>; }`;
    return `<${define("Panel", (name) => `class ${name} extends Component {\nstate = { shown: false };\nreveal = () => this.setState({ shown: true });\n${render()}\n}`)} />`;
  },
  "a dialog in a store"({ define, part, closed, a }) {
    const hook = define("useDialog", (name) => `const ${name} = create((set) => ({ shown: false, reveal: () => set({ shown: true }) }));`);
    const bar = part(() => `const reveal = ${hook}((state) => state.reveal);\nreturn ${closed()} && ${trigger("reveal")};`);
    return `<>${bar}${part(() => `return ${hook}((state) => state.shown) && ${a()};`)}</>`;
  },
};
