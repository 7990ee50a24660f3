import * as buttons from "./buttons.ts";
import * as classes from "./classes.ts";
import * as collections from "./collections.ts";
import * as composition from "./composition.ts";
import * as contexts from "./contexts.ts";
import * as controlFlow from "./control-flow.ts";
import * as dialogs from "./dialogs.ts";
import * as mutation from "./mutation.ts";
import * as operators from "./operators.ts";
import * as promises from "./promises.ts";
import * as props from "./props.ts";
import * as results from "./results.ts";
import * as stores from "./stores.ts";
import * as styles from "./styles.ts";
import * as vueStores from "./vue-stores.ts";
import * as vue from "./vue.ts";

/** A construct writes a piece of code, with the tools of writer.ts. Those in `conditions` give a boolean, those in `elements` markup. */
export const FAMILIES = {
  operators,
  "control flow": controlFlow,
  promises,
  classes,
  mutation,
  props,
  composition,
  collections,
  contexts,
  stores,
  styles,
  dialogs,
  results,
  buttons,
  Vue: { ...vue, isVue: true },
  "Vue's stores": { ...vueStores, isVue: true },
};
