export const attribute = (code) => `"${code.replaceAll('"', "'")}"`;
export const setup = (script, markup) => `<script setup>\n${script}\n</script>\n<template><div>${markup}</div></template>`;
export const either = (condition, { a, b }) => `<div v-if="${condition}">${a()}</div><div v-else>${b()}</div>`;
export const only = (condition, { a }) => `<div v-if="${condition}">${a()}</div>`;

/** A template of the options API sees no imports, so its content comes by a slot. */
export function optionsGate({ sfc, a }, members, condition) {
  const Gate = sfc(
    () => `<script>\nexport default { ${members()} };\n</script>\n<template><div v-if="${condition}"><slot /></div></template>`,
  );
  return `<${Gate}>${a()}</${Gate}>`;
}

export const elements = {
  "v-if": (tools) => `<div v-if=${attribute(tools.when())}>${tools.a()}</div><div v-else-if=${attribute(tools.also())}>${tools.b()}</div>`,
  "v-show": ({ when, a }) => `<div v-show=${attribute(when())}>${a()}</div>`,
  ":disabled": ({ when, id }) => `<button id="${id()}" :disabled=${attribute(`!${when()}`)} />`,
  ":class": ({ when, a, pick }) =>
    `<div class="row" :class=${attribute(pick("{ hidden: !@ }", '[@ ? "" : "hidden"]').replace("@", when()))}>${a()}</div>`,
  ":style": ({ when, a }) => `<div :style=${attribute(`{ display: ${when()} ? "block" : "none" }`)}>${a()}</div>`,
  computed: (tools) => `<${tools.sfc(() => setup(`const allowed = computed(() => ${tools.when()});`, either("allowed", tools)))} />`,
  "a ref set on mount": (tools) =>
    `<${tools.sfc(() => setup(`const allowed = ref(false);\nonMounted(() => { allowed.value = ${tools.when()}; });`, only("allowed", tools)))} />`,
  "a reactive object": (tools) =>
    `<${tools.sfc(() => setup(`const flags = reactive({ edit: false });\nwatchEffect(() => { flags.edit = ${tools.when()}; });`, only("flags.edit", tools)))} />`,
  "this in the options"(tools) {
    const members = () =>
      `data: () => ({ ok: false }), created() { this.load(); }, methods: { load() { this.ok = ${tools.when()}; } }, computed: { editable() { return this.ok; } }`;
    return optionsGate(tools, members, "editable");
  },
  "a prop with a default": (tools) =>
    `<${tools.sfc(() => setup("defineProps({ ok: { type: Boolean, default: true } });", either("ok", tools)))} :ok=${attribute(`${tools.when()} ? undefined : false`)} />`,
  "a slot"({ sfc, token, a, b }) {
    const Gate = sfc(() => setup('defineProps(["need"]);', '<slot v-if="hasAccess(need)" /><slot v-else name="otherwise" />'));
    return `<${Gate} need="${token}">${a()}<template #otherwise>${b()}</template></${Gate}>`;
  },
  "a scoped slot"(tools) {
    const Ask = tools.sfc(() => setup("", `<slot :ok=${attribute(tools.when())} />`));
    return `<${Ask} v-slot="{ ok }">${either("ok", tools)}</${Ask}>`;
  },
  "provide and inject"(tools) {
    const key = tools.define("rightsKey", (name) => `const ${name} = ${tools.pick(`"${name}"`, "Symbol()")};`);
    const Inner = tools.sfc(() => setup(`const allowed = inject(${key}, false);`, either("allowed", tools)));
    return `<${tools.sfc(() => setup(`provide(${key}, ${tools.when()});`, `<${Inner} />`))} />`;
  },
  "a trigger under v-if": (tools) =>
    `<${tools.sfc(() => setup("const shown = ref(false);", `<button v-if=${attribute(tools.when())} data-opens @click="shown = true" />${only("shown", tools)}`))} />`,
  "a trigger that emits"(tools) {
    const Bar = tools.sfc(() =>
      setup('defineEmits(["edit"]);', `<button data-opens :disabled=${attribute(`!${tools.when()}`)} @click="$emit('edit')" />`),
    );
    return `<${tools.sfc(() => setup("const shown = ref(false);", `<${Bar} @edit="shown = true" />${only("shown", tools)}`))} />`;
  },
  "a tooltip that disables a Vue button"({ sfc, id, when }) {
    const Button = sfc(
      () => '<script setup>\ndefineProps(["reason"]);\n</script>\n<template><button :disabled="!!reason" :title="reason" /></template>',
    );
    return `<${Button} id="${id()}" :reason=${attribute(`${when()} ? undefined : "Ask an owner."`)} />`;
  },
};
