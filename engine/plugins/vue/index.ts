import type { Plugin } from "../../analysis/plugin.ts";
import { autoImportsIn } from "./auto-imports.ts";
import { PARSER } from "./blocks.ts";
import { guardsOfDirectives } from "./directives.ts";
import { intoComponent, listenerOf, renderOfOptions, throughOptions } from "./flow.ts";
import { directivesOnTemplates } from "./idle-directives.ts";
import { importsOfTemplate, isDetached } from "./detached.ts";
import { importsOfComponent, templatesNamedIn } from "./imports.ts";
import { PINIA_MODELS } from "./pinia.ts";
import { REACTIVITY_MODELS, valueOfSetupRead } from "./reactivity.ts";
import { valueOfInstance } from "./this.ts";
import { VUEX_MODELS } from "./vuex.ts";
import { watchedBy } from "./watchers.ts";
import { writtenMember } from "./options.ts";
import { parseVue } from "./parse.ts";
import { regionAt, scanMarkup } from "./scan.ts";

export const vue: Plugin = {
  name: "vue",
  idioms: {
    passesThrough: /^(markRaw|readonly)$/,
    loads: /^defineAsyncComponent$/,
    mutates: /^\$patch$/,
    sends: /^\$?(dispatch|commit|provide)/,
    runsUnasked: /^(on(Before)?Mount(ed)?|watch(Effect)?|(before)?[cC]reated?|(before)?[mM]ount(ed)?)$/,
    transparent: /^(Transition|Teleport|KeepAlive)$/,
    notLinks: /^Teleport$/,
    keeps: /^(ref|computed)$/,
    handsOn: /^value$/,
    directives: /^v-/,
  },
  language: {
    extensions: [".vue"],
    detached: { extensions: [".html", ".htm"], hosts: [".vue"], namedIn: templatesNamedIn },
    parser: PARSER,
    editor: { ids: ["vue"], scopes: ["source.vue", "text.html.vue"] },
    parse: parseVue,
    imports: (file, ...given) => (isDetached(file) ? importsOfTemplate : importsOfComponent)(file, ...given),
    scan: scanMarkup,
    regionAt,
    writtenMember,
  },
  models: [...REACTIVITY_MODELS, ...PINIA_MODELS, ...VUEX_MODELS],
  valueOfRead: valueOfSetupRead,
  valueOfThis: valueOfInstance,
  givenTo: watchedBy,
  renderOf: renderOfOptions,
  flow: { directives: guardsOfDirectives, dropped: throughOptions, intoComponent },
  calls: listenerOf,
  ineffective: { checksIn: directivesOnTemplates },
  autoImports: autoImportsIn,
  builtFolders: [".nuxt"],
};
