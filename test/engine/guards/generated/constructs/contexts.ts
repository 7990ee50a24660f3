const context = ({ define }, initial = "false") => define("Rights", (name) => `const ${name} = createContext(${initial});`);
const provided = (Context, value, children) => `<${Context}.Provider value={${value}}>${children}</${Context}.Provider>`;
const reader = ({ part, a, b }, read) => part(() => `return ${read} ? ${a()} : ${b()};`);

export const elements = {
  useContext(tools) {
    const Rights = context(tools);
    return provided(Rights, tools.when(), reader(tools, `${tools.pick("useContext", "use")}(${Rights})`));
  },
  "a context as its own provider"(tools) {
    const Rights = context(tools, "null");
    return `<${Rights} value={{ edit: ${tools.when()} }}>${reader(tools, `useContext(${Rights}).edit`)}</${Rights}>`;
  },
  "a Consumer"(tools) {
    const Rights = context(tools, "{}");
    return provided(Rights, `{ edit: ${tools.when()} }`, `<${Rights}.Consumer>{({ edit }) => edit && ${tools.a()}}</${Rights}.Consumer>`);
  },
  contextType(tools) {
    const Rights = context(tools, "{}");
    const members = () => `static contextType = ${Rights}; render() { return this.context.edit && ${tools.a()}; }`;
    return provided(
      Rights,
      `{ edit: ${tools.when()} }`,
      `<${tools.define("Panel", (name) => `class ${name} extends Component { ${members()} }`)} />`,
    );
  },
  "a default beside a provider"(tools) {
    const Rights = context(tools, tools.pick("true", "false"));
    const Form = tools.component(() => `return useContext(${Rights}) && ${tools.a()};`);
    return `<>${provided(Rights, tools.when(), tools.site(`<${Form} />`))}{${tools.also()} && ${tools.site(`<${Form} />`)}}</>`;
  },
  "a provider that is not above"(tools) {
    const Rights = context(tools, "true");
    return `<>${provided(Rights, tools.when(), "<hr />")}${reader(tools, `useContext(${Rights})`)}</>`;
  },
  "nested providers"(tools) {
    const Rights = context(tools);
    return provided(Rights, tools.also(), provided(Rights, tools.when(), reader(tools, `useContext(${Rights})`)));
  },
  "a provider that narrows the one above"(tools) {
    const Rights = context(tools, "true");
    const Narrow = tools.define(
      "Narrow",
      (name) => `const ${name} = ({ ok, children }) => ${provided(Rights, `useContext(${Rights}) && ok`, "{children}")};`,
    );
    return `<${Narrow} ok={${tools.also()}}><${Narrow} ok={${tools.when()}}>${reader(tools, `useContext(${Rights})`)}</${Narrow}></${Narrow}>`;
  },
  "a provider component and its hook"(tools) {
    const Rights = context(tools, "null");
    const Outer = tools.component(
      () =>
        `const rights = useMemo(() => ({ edit: ${tools.when()}, title: "x" }), []);\nreturn ${provided(Rights, "rights", "{children}")};`,
      "children",
    );
    const hook = tools.define(
      "useRights",
      (name) =>
        `function ${name}() {\nconst rights = useContext(${Rights});\nif (!rights) throw new Error("No provider.");\nreturn rights;\n}`,
    );
    return `<${Outer}>${reader(tools, `${hook}().${tools.pick("edit", "edit", "title")}`)}</${Outer}>`;
  },
  "a function in a context"(tools) {
    const Rights = context(tools, "{ allows: () => false }");
    return provided(Rights, "{ allows: (need) => hasAccess(need) }", reader(tools, `useContext(${Rights}).allows("${tools.token}")`));
  },
  "state in a context"(tools) {
    const Rights = context(tools);
    const state = () => `const [ok, setOk] = useState(false);\nuseEffect(() => { setOk(${tools.when()}); }, []);`;
    const Outer = tools.component(() => `${state()}\nreturn ${provided(Rights, "ok", "{children}")};`, "children");
    return `<${Outer}>${tools.part(() => `return useContext(${Rights}) && ${tools.a()};`)}</${Outer}>`;
  },
};
