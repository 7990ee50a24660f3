const body = ({ component, a }) => component(() => `return ${a()};`);
const reader = ({ component, a }) => component(() => `return ok && ${a()};`, "ok");
const wrapped = ({ define }, call) => define("Wrapped", (name) => `const ${name} = ${call};`);
const ITEM = "({ need, children }) => (hasAccess(need) ? <li>{children}</li> : null)";

export const elements = {
  "the app's own gate"({ define, token, a }) {
    const Only = define(
      "Only",
      (name) => `function ${name}({ need, children }) {\nif (!useHasAccess(need)) return null;\nreturn <div>{children}</div>;\n}`,
    );
    return `<${Only} need="${token}">{${a()}}</${Only}>`;
  },
  "a member assigned to a component"({ define, token, a, b }) {
    const Menu = define("Menu", (name) => `function ${name}({ children }) { return <ul>{children}</ul>; }\n${name}.Item = ${ITEM};`);
    return `<${Menu}><${Menu}.Item need="${token}">{${a()}}</${Menu}.Item>{${b()}}</${Menu}>`;
  },
  "members by Object.assign"({ define, token, a }) {
    const Menu = define("Menu", (name) => `const ${name} = Object.assign(({ children }) => <ul>{children}</ul>, { Item: ${ITEM} });`);
    return `<${Menu}><${Menu}.Item need="${token}">{${a()}}</${Menu}.Item></${Menu}>`;
  },
  "a parent that filters its children"({ define, token, a, b }) {
    const Tab = define("Tab", (name) => `const ${name} = ({ children }) => <section>{children}</section>;`);
    const Tabs = define(
      "Tabs",
      (name) =>
        `const ${name} = ({ children }) => Children.toArray(children).filter((child) => !child.props.need || hasAccess(child.props.need));`,
    );
    return `<${Tabs}><${Tab} need="${token}">{${a()}}</${Tab}><${Tab}>{${b()}}</${Tab}></${Tabs}>`;
  },
  memo: (tools) => `<${wrapped(tools, `memo(${reader(tools)})`)} ok={${tools.when()}} />`,
  forwardRef: (tools) => `<${wrapped(tools, `forwardRef((props, handle) => <${reader(tools)} {...props} />)`)} ok={${tools.when()}} />`,
  "a higher-order gate"(tools) {
    const guard = tools.define(
      "guarded",
      (name) => `const ${name} = (Inner, need) => (props) => (useHasAccess(need) ? <Inner {...props} /> : null);`,
    );
    return `<${wrapped(tools, `${guard}(${body(tools)}, "${tools.token}")`)} />`;
  },
  "a curried higher-order class"(tools) {
    const render = "render() { return hasAccess(need) ? <Inner {...this.props} /> : null; }";
    const guard = tools.define("requiring", (name) => `const ${name} = (need) => (Inner) => class extends Component { ${render} };`);
    return `<${wrapped(tools, `${guard}("${tools.token}")(${reader(tools)})`)} ok={${tools.when()}} />`;
  },
  "a higher-order component that injects"(tools) {
    const inject = tools.define(
      "withRights",
      (name) => `function ${name}(Inner) { return (props) => <Inner {...props} ok={${tools.when()}} />; }`,
    );
    return `<${wrapped(tools, `${inject}(${reader(tools)})`)} />`;
  },
  "higher-order components composed"(tools) {
    const compose = tools.define(
      "compose",
      (name) => `const ${name} = (...steps) => (Inner) => steps.reduceRight((Sofar, step) => step(Sofar), Inner);`,
    );
    const guard = tools.define("guarded", (name) => `const ${name} = (Inner) => () => ${tools.when()} && <Inner />;`);
    return `<${wrapped(tools, `${compose}(memo, ${guard})(${body(tools)})`)} />`;
  },
  "a component chosen"({ component, part, when, a, b }) {
    const [Edit, View] = [component(() => `return ${a()};`), component(() => `return ${b()};`)];
    return part(() => `const Chosen = ${when()} ? ${Edit} : ${View};\nreturn <Chosen />;`);
  },
};
