import type { Plugin } from "../../analysis/plugin.ts";
import { givenToConstructor, intoClass, renderOfClass, throughMemberOfComponent, valueOfComponentMember } from "./classes.ts";
import { CONTEXT_MODELS, intoContextTag } from "./contexts.ts";
import { ELEMENT_MODELS } from "./elements.ts";
import { actionOfState, HOOK_MODELS } from "./hooks.ts";

export const react: Plugin = {
  name: "react",
  idioms: {
    passesThrough: /^(memo|forwardRef|useCallback|cache)$/,
    loads: /^lazy$/,
    shares: /^([Rr]eact)?use(Context)?([Rr]eact)?$/,
    mutates: /^setState$/,
    takesDependencies: /^use(Memo|Callback|\w*Effect|ImperativeHandle)$/,
    runsAtOnce: /^useMemo$/,
    runsUnasked: /^(use\w*Effect|componentDidMount)$/,
    transparent: /^(React)?(Fragment|Suspense|StrictMode)$/,
    keeps: /^useState$/,
    handsOn: /^current$/,
    selects: /^useContext$/,
  },
  relays: ["react"],
  models: [...HOOK_MODELS, ...CONTEXT_MODELS, ...ELEMENT_MODELS],
  valueOfInherited: valueOfComponentMember,
  calls: actionOfState,
  givenTo: givenToConstructor,
  renderOf: renderOfClass,
  flow: { intoTag: intoContextTag, intoComponent: intoClass, inherited: throughMemberOfComponent },
};
