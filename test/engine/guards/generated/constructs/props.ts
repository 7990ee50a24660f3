const reader = ({ component, a, b }, prop = "ok") => component(() => `return ok ? ${a()} : ${b()};`, prop);

export const elements = {
  "a default in the parameters": (tools) =>
    `<${reader(tools, `ok = ${tools.pick(true, false)}`)} ok={${tools.when()} ? undefined : ${tools.also()}} />`,
  "a default that is a check": (tools) => `<${reader(tools, `ok = hasAccess("${tools.token}")`)} />`,
  "a default at one of two sites"({ component, site, when, also, a }) {
    const Card = component(() => `return ok && ${a()};`, "ok = true");
    return `<>${site(`<${Card} ok={${when()}} />`)}{${also()} && ${site(`<${Card} />`)}}</>`;
  },
  defaultProps({ define, when, a }) {
    const Card = define(
      "Card",
      (name) => `class ${name} extends Component { static defaultProps = { ok: true }; render() { return this.props.ok && ${a()}; } }`,
    );
    return `<${Card} {...(${when()} ? {} : { ok: false })} />`;
  },
  "spread props": (tools) => `<${reader(tools)} ${tools.pick("ok @", "@ ok={false}", "@").replace("@", `{...{ ok: ${tools.when()} }}`)} />`,
  "the rest passed on"(tools) {
    const Inner = reader(tools);
    return `<${tools.define("Outer", (name) => `const ${name} = ({ title, ...rest }) => <${Inner} {...rest} />;`)} title="x" ok={${tools.when()}} />`;
  },
  "a prop injected by cloneElement"(tools) {
    const Inner = reader(tools);
    const inject = () =>
      tools
        .pick("cloneElement(children, @)", "Children.map(children, (child) => cloneElement(child, @))")
        .replace("@", `{ ok: ${tools.when()} }`);
    const Inject = tools.define("Inject", (name) => `const ${name} = ({ children }) => ${inject()};`);
    return `<${Inject}><${Inner} /></${Inject}>`;
  },
  createElement: (tools) => `<>{createElement(${reader(tools)}, { ok: ${tools.when()} })}</>`,
  "elements as props"({ define, when, a, b }) {
    const Show = define("Show", (name) => `const ${name} = ({ on, otherwise, children }) => (on ? children : otherwise);`);
    return `<${Show} on={${when()}} otherwise={${b()}}>{${a()}}</${Show}>`;
  },
  "a render prop"({ define, when, a, b }) {
    const Ask = define("Ask", (name) => `const ${name} = ({ children }) => children({ ok: ${when()} });`);
    return `<${Ask}>{({ ok }) => (ok ? ${a()} : ${b()})}</${Ask}>`;
  },
  "a component as a prop"({ define, component, when, a }) {
    const Body = component(() => `return ${a()};`);
    return `<${define("Slot", (name) => `const ${name} = ({ as: Tag, ok }) => (ok ? <Tag /> : null);`)} as={${Body}} ok={${when()}} />`;
  },
};
