import type { Plugin } from "../../analysis/plugin.ts";
import { effectsOfCall, startupOf } from "./calls.ts";
import { DIALOG_SERVICES } from "./dialogs.ts";
import { guardsOfDirectives, SHOWS } from "./directives.ts";
import { intoInstance, intoQuery, throughMemberOfInstance } from "./flow.ts";
import { valueOfInjection, valueOfSelf, valueOfThisInClass } from "./injector.ts";
import { templateOf } from "./instance.ts";
import { language } from "./language.ts";
import { PIPE_MODELS, SIGNAL_MODELS } from "./signals.ts";
import { DECORATORS } from "./sites.ts";

export const angular: Plugin = {
  name: "angular",
  language,
  models: [...SIGNAL_MODELS, ...PIPE_MODELS, SHOWS, DECORATORS, DIALOG_SERVICES],
  valueOfNew: valueOfInjection,
  valueOfRead: valueOfSelf,
  valueOfThis: valueOfThisInClass,
  renderOf(component, props) {
    const fn = component.declared && templateOf(component.declared);
    return fn && { fn, args: [props, component] };
  },
  flow: { directives: guardsOfDirectives, inherited: throughMemberOfInstance, intoComponent: intoInstance, dropped: intoQuery },
  calls: effectsOfCall,
  startupOf,
  idioms: { directives: /^\*\w/, keeps: /^(signal|computed|toSignal|async)$/, handsOn: /^(asReadonly|asObservable|getValue|value)$/ },
  builtFolders: [".angular"],
};
