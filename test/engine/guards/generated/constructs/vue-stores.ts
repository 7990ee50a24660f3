import { either, only, optionsGate, setup } from "./vue.ts";

const pinia = ({ define }, body) => define("useRights", (name) => `const ${name} = defineStore("${name}", ${body()});`);
const vuex = ({ define, install }, members) =>
  install(
    "modules",
    define("rights", (name) => `const ${name} = { namespaced: true, state: () => ({ edit: false, ready: true }), ${members()} };`),
  );
const SETTER = "mutations: { granted(state, ok) { state.edit = ok; } }";
const using = ({ sfc }, script, markup) => `<${sfc(() => setup(script(), markup()))} />`;

export const elements = {
  "Pinia: a getter"(tools) {
    const hook = pinia(
      tools,
      () => `{ state: () => ({ edit: ${tools.when()} }), getters: { editable: (state) => state.edit && ${tools.also()} } }`,
    );
    return using(
      tools,
      () => `const rights = ${hook}();`,
      () => either("rights.editable", tools),
    );
  },
  "Pinia: an action"(tools) {
    const hook = pinia(
      tools,
      () =>
        `{ state: () => ({ edit: false, ready: true }), actions: { ${tools.pick("", "async ")}load() { this.edit = ${tools.when()}; } } }`,
    );
    return using(
      tools,
      () => `const rights = ${hook}();\nrights.load();`,
      () => only(`rights.${tools.pick("edit", "edit", "ready")}`, tools),
    );
  },
  "Pinia: a setup store"(tools) {
    const hook = pinia(
      tools,
      () => `() => {\nconst edit = ref(false);\nfunction load() { edit.value = ${tools.when()}; }\nreturn { edit, load };\n}`,
    );
    return using(
      tools,
      () => `const rights = ${hook}();\nconst { edit } = storeToRefs(rights);\nonMounted(rights.load);`,
      () => only("edit", tools),
    );
  },
  "Pinia: a write from outside"(tools) {
    const hook = pinia(tools, () => "{ state: () => ({ edit: false }) }");
    const writer = using(
      tools,
      () => `${hook}()${tools.pick(".edit = @", ".$patch({ edit: @ })").replace("@", tools.when())};`,
      () => "",
    );
    return (
      writer +
      using(
        tools,
        () => `const rights = ${hook}();`,
        () => only("rights.edit", tools),
      )
    );
  },
  "Vuex: a mutation"(tools) {
    const name = vuex(tools, () => SETTER);
    const read = `$store.state.${name}.${tools.pick("edit", "edit", "ready")}`;
    return using(
      tools,
      () => `useStore().commit("${name}/granted", ${tools.when()});`,
      () => only(read, tools),
    );
  },
  "Vuex: an action"(tools) {
    const name = vuex(tools, () => `${SETTER}, actions: { load({ commit }) { if (${tools.when()}) commit("granted", true); } }`);
    const script = `const shared = useStore();\nshared.dispatch("${name}/load");\nconst allowed = computed(() => shared.state.${name}.edit);`;
    return using(
      tools,
      () => script,
      () => only("allowed", tools),
    );
  },
  "Vuex: mapGetters"(tools) {
    const name = vuex(tools, () => `getters: { editable: (state) => state.ready && ${tools.when()} }`);
    return optionsGate(tools, () => `computed: { ...mapGetters("${name}", ["editable"]) }`, "editable");
  },
  "Vuex: mapState"(tools) {
    const name = vuex(tools, () => SETTER);
    const members = () => `computed: mapState("${name}", ["edit"]), created() { this.$store.commit("${name}/granted", ${tools.when()}); }`;
    return optionsGate(tools, members, "edit");
  },
};
