import { describe, expect, test } from "vitest";
import { answersFor } from "../../../engine/analysis/guards/answer.ts";
import { elementAt } from "../../../engine/analysis/guards/elements.ts";
import { fixture } from "../../support/fixture.ts";

const checks = [
  { call: "can" },
  { call: "$can" },
  { call: "canSome", list: "unknown" },
  { call: "lacks", effect: "unknown" },
  { directive: "v-can" },
  { directive: "v-can-use", effect: "disables" },
  { element: "access-gate", token: "required-scope", fallback: "otherwise" },
];

/** What the editor and the viewer get at `$0`. Only the editor holds `edit`. */
function who(files) {
  const all = typeof files === "string" ? { "A.vue": files } : files;
  const { project, cursor } = fixture({
    config: { preset: "exact", checks },
    roles: { editor: ["edit"], viewer: [] },
    "package.json": {},
    ...all,
  });
  return answersFor(elementAt(project, cursor.file, cursor.offset))
    .map(({ access, disabled }) => (disabled ? "disabled" : access))
    .join(" ");
}

const template = (markup) => `<template>${markup}</template>`;
const setup = (script, markup) => `${template(markup)}<script setup lang="ts">${script}</script>`;
const options = (object, markup, before = "") => `${template(markup)}<script>${before}; export default ${object}</script>`;
const IF_OK = '<$0b v-if="ok"/>';

describe("a template", () => {
  test.each([
    [`<p v-if="$can('edit')"><$0b/></p>`, "yes no"],
    [`<p v-if="$can('edit')"/> <!-- or --> <$0b v-else/>`, "no yes"],
    [`<p v-if="loading"/><$0b v-else-if="$can('edit')"/><i v-else/>`, "yes no"],
    [`<$0b v-if="$can('edit') || mine"/>`, "yes depends"],
    [`<template v-if="$can('edit')"><$0b/></template>`, "yes no"],
    [`<$0b v-show="$can('edit')"/>`, "yes no"],
    [`<$0b :hidden="!$can('edit')"/>`, "yes no"],
    [`<$0button :disabled="busy || !$can('edit')"/>`, "yes disabled"],
    [`<$0el-button :disabled="!$can('edit')"/>`, "yes disabled"],
    [`<p v-can="'edit'"><$0b/></p>`, "yes no"],
    [`<$0b v-can-use="['edit']"/>`, "yes disabled"],
    [`<$0b v-can.not="'edit'"/>`, "depends depends"],
    [`<$0b v-can="['edit', 'own']"/>`, "no no"],
    [`<$0b v-can:or="['edit', 'own']"/>`, "yes no"],
    [`<$0b v-if="canSome(['edit', 'own'])"/>`, "depends no"],
    [`<$0b v-if="lacks('edit')"/>`, "depends depends"],
    [`<$0b v-visible="$can('edit')"/>`, "depends depends"],
    [`<$0b v-tooltip="$can('edit') ? '' : 'No'" @click="$can('edit') && go()"/>`, "yes yes"],
    [`<$0b v-for="row in rows" v-if="$can('edit')"/>`, "yes no"],
    [`<$0b v-for="row in rows" v-if="row.open && $can('edit')"/>`, "yes no"],
    [`<p v-for="(value, key) in { a: 1 }"><$0b v-if="$can('edit')"/></p>`, "yes no"],
    [`<p v-for="n in 3"><$0b v-if="$can('edit')"/></p>`, "yes no"],
    [`<p v-for="row in rows"><$0b v-if="$can(row.token)"/></p>`, "depends depends"],
    [`<Table v-if="$can('edit')"><template #cell="{ row }"><$0b/></template></Table>`, "yes no"],
    [`<Table><template v-if="$can('edit')" v-slot:cell="p"><$0b/></template></Table>`, "yes no"],
    [`<Table><template v-if="$can('edit')" #a/><template v-else #b><$0b/></template></Table>`, "no yes"],
    [`<Table v-can="'edit'"><$0b slot="cell" slot-scope="p"/></Table>`, "yes no"],
    [`<access-gate required-scope="edit"><$0b/></access-gate>`, "yes no"],
    [`<access-gate required-scope="edit"><i/><template #otherwise><$0b/></template></access-gate>`, "no yes"],
    [`<slot v-if="$can('edit')" :row="1"><$0b/></slot>`, "yes no"],
  ])("%s", (markup, expected) => expect(who(template(markup))).toBe(expected));
});

describe("script setup", () => {
  test.each([
    ['const ok = can("edit")', "yes no"],
    ['const ok = computed(() => can("edit"))', "yes no"],
    ['const no = computed({ get: () => !can("edit"), set() {} }); const ok = computed(() => !no.value && !busy.value)', "yes no"],
    ['const ok = ref(can("edit"))', "yes no"],
    ['let ok = true; if (!can("edit")) ok = false', "yes no"],
    ['const state = reactive({ ok: can("edit"), n: 0 }); const { ok } = toRefs(state)', "yes no"],
    ['const state = reactive({ may: can("edit"), open: false }); const ok = toRef(state, "open")', "yes yes"],
    ["const ok = ref(false); function open() { ok.value = true }", "yes yes"],
    ['const ok = ref(false); onMounted(async () => { ok.value = await can("edit") })', "yes no"],
    ['const ok = ref(false); watchEffect(() => { if (can("edit")) ok.value = true })', "yes no"],
    ['const ok = ref(false); watch(() => can("edit"), (value) => { ok.value = value })', "depends depends"],
    ['const ok = useDebounce(computed(() => can("edit")))', "depends depends"],
    ['const user = useCurrentUser(); const ok = computed(() => currentUser.value.role === "editor")', "yes no"],
  ])("%s", (script, expected) => expect(who(setup(script, IF_OK))).toBe(expected));

  test("two refs are two conditions", () => {
    expect(who(setup("const a = ref(false), b = ref(false)", `<$0b v-if="(a && !b) || $can('edit')"/>`))).toBe("yes depends");
  });

  test("a loop's item hides a binding of the same name", () => {
    expect(who(setup('const ok = can("edit")', `<p v-for="ok in all">${IF_OK}</p>`))).toBe("yes yes");
  });

  test.each([
    ["an imported composable", 'import { usePost } from "./post"; const { ok } = usePost()', "post.ts"],
    ["an auto-imported one", "const { ok } = usePost()", "composables/post.ts"],
  ])("%s", (_, script, file) => {
    expect(who({ [file]: 'export const usePost = () => ({ ok: computed(() => can("edit")) });', "A.vue": setup(script, IF_OK) })).toBe(
      "yes no",
    );
  });

  test.each([
    ['() => { const ok = computed(() => can("edit")); return { ok, open: ref(false) } }', "yes no", "yes yes"],
    ['{ state: () => ({ open: false }), getters: { ok: () => can("edit") } }', "yes no", "yes yes"],
    ['{ getters: { may: () => can("edit"), ok() { return this.may }, open: (state) => state.size > 0 } }', "yes no", "yes yes"],
    ['{ state: () => ({ ok: false, open: false }), actions: { load() { this.ok = can("edit"); this.open = true } } }', "yes no", "yes yes"],
  ])("a Pinia store %s", (definition, ok, open) => {
    const store = { "store.ts": `export const useStore = defineStore("a", ${definition});` };
    const script = 'import { useStore } from "./store"; const store = useStore(); const { ok } = storeToRefs(store)';
    expect([IF_OK, '<$0b v-if="store.open"/>'].map((markup) => who({ ...store, "A.vue": setup(script, markup) }))).toEqual([ok, open]);
  });
});

describe("options", () => {
  test.each([
    ['{ computed: { ok() { return this.$can("edit") } } }', "yes no"],
    ['defineComponent({ computed: { ok: (vm) => vm.may("edit") }, methods: { may(token) { return this.$can(token) } } })', "yes no"],
    ['Vue.extend({ computed: { may() { return this.$can("edit") }, ok: { get() { const { may } = this; return may } } } })', "yes no"],
    ['{ data() { return { ok: this.$can("edit") } } }', "yes no"],
    ['{ setup() { return { ok: computed(() => can("edit")) } } }', "yes no"],
    ["{ data: () => ({ ok: false }), methods: { open() { this.ok = true } } }", "yes yes"],
    ['{ data: () => ({ ok: false }), created() { this.ok = this.$can("edit") } }', "yes no"],
    ['{ data: () => ({ ok: false }), created() { const vm = this; if (this.$can("edit")) load(function () { vm.ok = true }) } }', "yes no"],
    ['{ computed: { ...mapState({ ok: () => can("edit") }) } }', "yes no"],
    ['{ computed: { ...mapGetters(["ok"]) } }', "yes yes"],
    [
      '{ data: () => ({ ok: false }), computed: { may() { return this.$can("edit") } }, watch: { may(value) { this.ok = value } } }',
      "depends depends",
    ],
    ["{ computed: { ok() { return this.ok } } }", "yes yes"],
    ["{ data: () => ({ ok: 0 }), methods: { pick(id) { if (this.ok === id) this.ok = 0 } } }", "yes yes"],
    ["{ data: () => ({ ok: null }), methods: { pick(rows) { this.ok = rows.find((row) => row.id === this.ok) } } }", "yes yes"],
    ['{ data: () => ({ ok: 0 }), created() { if (this.ok === id && this.$can("edit")) this.ok = 1 } }', "depends no"],
    ['class extends Vue { get ok() { return this.$can("edit") } }', "yes no"],
    ['class A extends Vue { ok = false; mounted() { this.ok = this.$can("edit") } }', "yes no"],
  ])("%s", (object, expected) => expect(who(options(object, IF_OK))).toBe(expected));

  test("a template does not see the module's names", () => expect(who(options("{}", IF_OK, 'const ok = can("edit")'))).toBe("yes yes"));

  test("a mixin reads the component that it is in", () => {
    const mixin = "export default { computed: { ok() { return this.may } } };";
    const text = options('{ mixins: [mixin], computed: { may() { return this.$can("edit") } } }', IF_OK, 'import mixin from "./mixin"');
    expect(who({ "mixin.js": mixin, "A.vue": text })).toBe("yes no");
  });
});

describe("across components", () => {
  const parent = (markup, script = "") => setup(`import PostTools from "./post-tools.vue"; ${script}`, markup);
  const pair = (markup, child, script) => who({ "P.vue": parent(markup, script), "post-tools.vue": child });

  test.each([
    setup("defineProps<{ ok?: boolean }>()", IF_OK),
    setup("interface Props { ok?: boolean } const props = defineProps<Props>()", '<$0b v-if="props.ok"/>'),
    setup("const { ok = false } = defineProps({ ok: Boolean })", IF_OK),
    options('{ props: ["ok"] }', IF_OK),
    options("{ props: { ok: Boolean }, computed: { on() { return this.ok } } }", '<$0b v-if="on"/>'),
    options("class extends Vue { @Prop() ok }", IF_OK),
  ])("a prop carries a check into %s", (child) => {
    expect(pair(`<post-tools :ok="$can('edit')"/><PostTools/>`, child)).toBe("yes no");
  });

  test.each([
    setup("withDefaults(defineProps<{ ok?: boolean }>(), { ok: true })", IF_OK),
    setup("const { ok = true } = defineProps<{ ok?: boolean }>()", IF_OK),
    options("{ props: { ok: { default: () => true } } }", IF_OK),
  ])("a site without the prop gets the default in %s", (child) => {
    expect(pair(`<post-tools :ok="$can('edit')"/><PostTools/>`, child)).toBe("yes yes");
  });

  test("a guard where the component is rendered counts", () => {
    expect(pair(`<post-tools v-can="'edit'"/>`, template("<$0b/>"))).toBe("yes no");
  });

  test.each([
    ["components/post-tools.vue", "PostTools"],
    ["components/post/Tools.vue", "post-tools"],
  ])("also for the global %s", (file, tag) => {
    expect(who({ [file]: template("<$0b/>"), "P.vue": template(`<${tag} v-if="$can('edit')"/>`) })).toBe("yes no");
  });

  test.each([
    ["<$0b/>", "yes no"],
    ["<template #denied><$0b/></template>", "no yes"],
    [`<template #status="{ allowed }"><$0b v-if="allowed"/></template>`, "yes no"],
  ])("the app's own gate decides on its slot %s", (content, expected) => {
    const gate = setup(
      'const props = defineProps(["need"]); const ok = computed(() => can(props.need))',
      '<slot v-if="ok"/><slot v-else name="denied"/><slot name="status" :allowed="ok"/>',
    );
    expect(pair(`<post-tools need="edit">${content}</post-tools>`, gate)).toBe(expected);
  });

  test.each([
    ['provide("ok", computed(() => can("edit")))', setup('const ok = inject("ok")', IF_OK), "depends depends"],
    ['provide("ok", can("edit"))', options('{ inject: ["ok"] }', IF_OK), "depends depends"],
    ['provide("ok", ref(true)); provide("other", can("edit"))', setup('const ok = inject("ok")', IF_OK), "yes yes"],
  ])("%s", (script, child, expected) => expect(pair("<post-tools/>", child, script)).toBe(expected));
});

describe("what a component gets by its name alone may hold a check", () => {
  const GETTERS = { "store/auth.js": 'export default { getters: { may: () => can("edit"), open: (state) => state.open } };' };
  test.each([
    ["mapGetters", GETTERS, (name) => options(`{ computed: { ...mapGetters({ ok: "auth/${name}" }) } }`, IF_OK)],
    ["$store", GETTERS, (name) => template(`<$0b v-if="$store.getters['auth/${name}']"/>`)],
    [
      "useStore",
      GETTERS,
      (name) => setup('import { useStore } from "vuex"; const store = useStore()', `<$0b v-if="store.getters.${name}"/>`),
    ],
    [
      "a global mixin",
      { "main.js": 'Vue.mixin({ computed: { may() { return can("edit") }, open: () => x } })' },
      (name) => template(`<$0b v-if="${name}"/>`),
    ],
    [
      "a global property",
      { "main.js": 'app.config.globalProperties.$may = () => can("edit")' },
      (name) => template(`<$0b v-if="$${name}()"/>`),
    ],
    [
      "a symbol's injection",
      { "main.js": 'app.provide(may, can("edit")); app.provide(open, 1)' },
      (name) => setup(`const ok = inject(${name})`, IF_OK),
    ],
  ])("%s", (_, files, component) => {
    expect(["may", "open"].map((name) => who({ ...files, "A.vue": component(name) }))).toEqual(["depends depends", "yes yes"]);
  });
});

describe("is never wrongly open to every role behind", () => {
  const STORE = { "store.js": 'export const useStore = defineStore("a", { getters: { ok: () => can("edit") } });' };
  const IMPORT = 'import { useStore } from "./store"';
  const child = { "B.vue": template("<$0b/>") };
  test.each(
    Object.entries({
      "a dynamic component": { ...child, "A.vue": setup('import B from "./B.vue"', `<component :is="$can('edit') ? B : 'p'"/>`) },
      "a guarded dynamic component": { ...child, "A.vue": setup('import B from "./B.vue"', `<component :is="B" v-if="$can('edit')"/>`) },
      "a registered component": {
        ...child,
        "A.vue": options("{ components: { B } }", `<B v-if="$can('edit')"/>`, 'import B from "./B.vue"'),
      },
      "an async component": { ...child, "A.vue": setup('const B = defineAsyncComponent(() => import("./B.vue"))', `<B v-can="'edit'"/>`) },
      "a filtered list": setup(
        'const tabs = computed(() => [{ need: "edit" }].filter((tab) => can(tab.need)))',
        '<$0b v-for="tab in tabs"/>',
      ),
      mapState: { ...STORE, "A.vue": options('{ computed: { ...mapState(useStore, ["ok"]) } }', IF_OK, IMPORT) },
      mapStores: { ...STORE, "A.vue": options("{ computed: { ...mapStores(useStore) } }", '<$0b v-if="aStore.ok"/>', IMPORT) },
      storeToRefs: { ...STORE, "A.vue": setup(`${IMPORT}; const { ok } = storeToRefs(useStore())`, IF_OK) },
      "an imported Vuex store": {
        "store.js": 'export default new Vuex.Store({ getters: { ok: () => can("edit") } });',
        "A.vue": setup('import store from "./store"', '<$0b v-if="store.getters.ok"/>'),
      },
      "a ref that is set at once": setup('const ok = ref(false); ok.value = can("edit")', IF_OK),
      "a ref that is set by a promise": setup('const ok = ref(false); can("edit").then((may) => { ok.value = may })', IF_OK),
      "a reactive object's member": setup(
        'const state = reactive({ ok: false }); onMounted(() => { state.ok = can("edit") })',
        '<$0b v-if="state.ok"/>',
      ),
      $set: options('{ data: () => ({ form: {} }), created() { this.$set(this.form, "ok", this.$can("edit")) } }', '<$0b v-if="form.ok"/>'),
      "Object.assign": options(
        '{ data: () => ({ form: {} }), created() { Object.assign(this.form, { ok: this.$can("edit") }) } }',
        '<$0b v-if="form.ok"/>',
      ),
      "an async computed": setup('const ok = computedAsync(async () => can("edit"), false)', IF_OK),
      "a transition": template(
        `<transition><keep-alive><p v-if="$can('edit')"><teleport to="body"><$0b/></teleport></p></keep-alive></transition>`,
      ),
      "a dialog's model": setup('const open = computed(() => can("edit"))', '<el-dialog :visible="open"><$0b/></el-dialog>'),
    }),
  )("%s", (_, files) => expect(who(files)).toMatch(/^(yes|depends) (no|depends)$/));
});
