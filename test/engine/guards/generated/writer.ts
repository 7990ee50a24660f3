import { CHECKS, HOOK_CHECKS } from "./constructs/checks.ts";
import { setup } from "./constructs/vue.ts";

const NEEDS_HOOKS = new Set(Object.values(HOOK_CHECKS));

/** Turns a plan into top-level definitions, each after those that it uses. The last is `App`. */
class Writer {
  definitions = [];
  installed = { slices: [], reducers: [], modules: [] };
  counts = { name: 0, id: 0, site: 0 };
  /** The function being written. Only a function component has `hoisted` lines, and so hooks. */
  scope = { locals: [] };

  constructor(isVue, extracts) {
    Object.assign(this, { isVue, extracts });
  }

  within(scope, write) {
    const outer = this.scope;
    this.scope = { locals: [], ...scope };
    const code = write(this.scope);
    this.scope = outer;
    return code;
  }

  fresh = (stem) => `${stem}${++this.counts.name}`;

  define = (stem, write, scope = {}) => {
    const name = this.fresh(stem);
    const source = this.within(scope, (own) => write(name, own));
    this.definitions.push({ name, source });
    return name;
  };

  component(body, props, scope) {
    const write = (name, own) => {
      const code = body();
      const taken = [props, own.prop].filter(Boolean).join(", ");
      return `function ${name}(${taken && `{ ${taken} }`}) {\n${[...own.hoisted, code].join("\n")}\n}`;
    };
    return this.define("Part", write, { hoisted: [], ...scope });
  }

  /** The same value, from a function of its own that is given the locals it needs. */
  extracted(code) {
    const locals = this.scope.locals.filter((name) => new RegExp(`\\b${name}\\b`).test(code)).join(", ");
    return `${this.define("extracted", (name) => `function ${name}(${locals}) {\nreturn ${code};\n}`)}(${locals})`;
  }

  code(node, isMarkup = false) {
    const construct = NEEDS_HOOKS.has(node.construct) && !this.scope.hoisted ? CHECKS["a call"] : node.construct;
    const code = construct(this.toolsFor(node));
    return this.extracts && !(isMarkup && this.isVue) ? this.extracted(code) : code;
  }

  /** What a construct is given. Each part is written when it is called for, in the function that is then being written. */
  toolsFor(node) {
    const { token, token2, role, other, choice } = node;
    const when = () => this.code(node.when);
    return {
      ...{ token, token2, role, other, when, define: this.define },
      also: () => this.code(node.also),
      /** `when` without props or hooks, so that every instance gives a shared store the same value. */
      closed: () => this.within({}, when),
      a: () => this.code(node.a, true),
      b: () => this.code(node.b, true),
      pick: (...options) => options[choice % options.length],
      /** For an element to ask about. */
      id: () => `m${++this.counts.id}`,
      /** Tells apart, on the page, the render sites of one component. */
      site: (element) => `<div data-site="${++this.counts.site}">${element}</div>`,
      component: (body, props) => this.component(body, props),
      sfc: (write) => this.define("Part", write),
      /** The tag of a new component, which may take a condition as a prop. */
      part: (body) => {
        let prop;
        const name = this.component(body, "", { takeProp: () => (prop ??= this.fresh("flag")) });
        return `<${name} ${prop ? `${prop}={${this.code(node.passed)}} ` : ""}/>`;
      },
      prop: () => {
        if (!this.scope.takeProp) return `hasAccess("${token}")`;
        if (!this.scope.prop) this.scope.locals.push((this.scope.prop = this.scope.takeProp()));
        return this.scope.prop;
      },
      hoist: (stem, write) => {
        const name = this.fresh(stem);
        this.scope.hoisted.push(write(name));
        this.scope.locals.push(name);
        return name;
      },
      /** The call of a new function, which holds `when` or is passed it. */
      through: (body) =>
        choice < 6
          ? `${this.define("decide", (name) => `function ${name}() {\n${body(when())}\n}`)}()`
          : `${this.define("decide", (name) => `function ${name}(given) {\n${body("given")}\n}`)}(${when()})`,
      /** Adds a definition to the app's Redux or Vuex store. */
      install: (kind, name) => (this.installed[kind].push(name), name),
    };
  }

  reactApp(root) {
    const page = `<${this.component(() => `return ${this.code(root, true)};`)} />`;
    const { slices, reducers } = this.installed;
    const entries = [...slices.map((name) => `${name}: ${name}.reducer`), ...reducers];
    if (!entries.length) return `() => ${page}`;
    const store = this.define("store", (name) => `const ${name} = configureStore({ reducer: { ${entries.join(", ")} } });`);
    return `() => <Provider store={${store}}>${page}</Provider>`;
  }

  vueApp(root) {
    const page = this.define("Part", () => setup("", this.code(root, true)));
    const { modules } = this.installed;
    const hasPinia = this.definitions.some(({ source }) => source.includes("defineStore"));
    const plugins = [hasPinia && "createPinia()", modules.length && `createStore({ modules: { ${modules.join(", ")} } })`].filter(Boolean);
    return `createApp(${page})${plugins.map((plugin) => `.use(${plugin})`).join("")}`;
  }
}

/** With `extracts`, every condition and element gets a function of its own. */
export function definitionsOf({ isVue, root }, { extracts = false } = {}) {
  const writer = new Writer(isVue, extracts);
  const app = isVue ? writer.vueApp(root) : writer.reactApp(root);
  return [...writer.definitions, { name: "App", source: `const App = ${app};` }];
}
