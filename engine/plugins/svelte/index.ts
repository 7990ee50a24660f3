import type { Plugin } from "../../analysis/plugin.ts";
import { guardsOfActions } from "./actions.ts";
import { CONTEXT_MODELS } from "./contexts.ts";
import { intoBoundProp, throughExports, valueOfRead } from "./flow.ts";
import { importsOfSvelte, parseSvelte } from "./parse.ts";
import { USES_RUNES } from "./runes.ts";
import { regionAt, scanSvelte } from "./scan.ts";
import { PARSER } from "./source.ts";
import { STATE_MODEL } from "./state.ts";
import { STORE_MODELS, storeBehind, subscribedBy } from "./stores.ts";

export const svelte: Plugin = {
  name: "svelte",
  language: {
    extensions: [".svelte"],
    isEmbeddedIn: (text, file) => /\.svelte\.(\w+\.)?[jt]s$/.test(file) && USES_RUNES.test(text),
    parser: PARSER,
    editor: { ids: ["svelte"], scopes: ["source.svelte"] },
    parse: (file, text) => parseSvelte(file, text, false),
    parseHalfTyped: (file, text) => parseSvelte(file, text, true),
    imports: importsOfSvelte,
    scan: scanSvelte,
    regionAt,
    writtenMember: storeBehind,
  },
  models: [STATE_MODEL, ...STORE_MODELS, ...CONTEXT_MODELS],
  idioms: {
    derives: /^derived$/,
    runsUnasked: /^(\$effect|onMount|afterNavigate)$/,
    directives: /^use:/,
    keeps: /^(writable|readable|derived|get|fromStore)$/,
    handsOn: /^(subscribe|current)$/,
  },
  handsOn: ["getContext"],
  valueOfRead,
  givenTo: subscribedBy,
  flow: { directives: guardsOfActions, dropped: throughExports, intoComponent: intoBoundProp },
};
