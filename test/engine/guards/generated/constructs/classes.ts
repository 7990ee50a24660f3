const classComponent = ({ define }, members) => define("Panel", (name) => `class ${name} extends Component {\n${members(name)}\n}`);

export const conditions = {
  "a static method": ({ define, when }) =>
    `${define("Policy", (name) => `class ${name} { static canEdit() { return ${when()}; } }`)}.canEdit()`,
  "a field set by the constructor"({ define, when }) {
    const Policy = define("Policy", (name) => `class ${name} { constructor(ok) { this.ok = ok; } canEdit() { return this.ok; } }`);
    return `new ${Policy}(${when()}).canEdit()`;
  },
  "a getter of a private field": ({ define, when }) =>
    `new ${define("Policy", (name) => `class ${name} { #ok = ${when()}; get editable() { return this.#ok; } }`)}().editable`,
  "an override"({ define, when, also }) {
    const Base = define("Policy", (name) => `class ${name} { rule() { return ${also()}; } canEdit() { return this.rule(); } }`);
    return `new ${define("Policy", (name) => `class ${name} extends ${Base} { rule() { return super.rule() && ${when()}; } }`)}().canEdit()`;
  },
  "a shared instance"({ define, token }) {
    const Policy = define(
      "Policy",
      (name) => `class ${name} { allows = (token) => hasAccess(token); denies(token) { return !this.allows(token); } }`,
    );
    return `${define("policy", (name) => `const ${name} = new ${Policy}();`)}.denies("${token}")`;
  },
  "a builder"({ define, when, also }) {
    const Rule = define("Rule", (name) => `class ${name} { ok = true; need(more) { if (!more) this.ok = false; return this; } }`);
    return `new ${Rule}().need(${when()}).need(${also()}).ok`;
  },
  "this in an object's method": ({ define, when }) =>
    `${define("policy", (name) => `const ${name} = { rule: () => ${when()}, canEdit() { return this.rule(); } };`)}.canEdit()`,
  "call and bind": ({ define, when, pick }) =>
    `${define("canEdit", (name) => `function ${name}() { return this.ok; }`)}${pick(".call(@)", ".apply(@, [])", ".bind(@)()").replace("@", `{ ok: ${when()} }`)}`,
};

export const elements = {
  "a class's render": (tools) => `<${classComponent(tools, () => `render() { return ${tools.when()} ? ${tools.a()} : ${tools.b()}; }`)} />`,
  "a method that reads a prop"(tools) {
    const members = () =>
      `renderBody() { const { ok } = this.props; return ok ? ${tools.a()} : null; }\nrender() { return <div>{this.renderBody()}</div>; }`;
    return `<${classComponent(tools, members)} ok={${tools.when()}} />`;
  },
  "a bound method"(tools) {
    const bind = "constructor(props) { super(props); this.renderBody = this.renderBody.bind(this); }";
    return `<${classComponent(tools, () => `${bind}\nrenderBody() { return ${tools.a()}; }\nrender() { return ${tools.when()} && this.renderBody(); }`)} />`;
  },
  "a getter and an arrow field"(tools) {
    const members = () =>
      `get editable() { return ${tools.when()}; }\nrenderBody = () => this.editable && ${tools.a()};\nrender() { return this.renderBody(); }`;
    return `<${classComponent(tools, members)} />`;
  },
  "state from the constructor"(tools) {
    const members = () =>
      `constructor(props) { super(props); this.state = { ok: props.ok }; }\nrender() { return this.state.ok ? ${tools.a()} : ${tools.b()}; }`;
    return `<${classComponent(tools, members)} ok={${tools.when()}} />`;
  },
  "state set on mount"(tools) {
    const mount = () => `state = { ok: false };\ncomponentDidMount() { this.setState({ ok: ${tools.when()} }); }`;
    return `<${classComponent(tools, () => `${mount()}\nrender() { return this.state.ok && ${tools.a()}; }`)} />`;
  },
  "derived state"(tools) {
    const derive = "state = { ok: false };\nstatic getDerivedStateFromProps(props) { return { ok: props.ok }; }";
    return `<${classComponent(tools, () => `${derive}\nrender() { return this.state.ok && ${tools.a()}; }`)} ok={${tools.when()}} />`;
  },
  "an inherited render"(tools) {
    const Base = classComponent(tools, () => `render() { return ${tools.when()} ? this.renderBody() : null; }`);
    return `<${tools.define("Panel", (name) => `class ${name} extends ${Base} { renderBody() { return ${tools.a()}; } }`)} />`;
  },
};
