import type { Tag } from "../../analysis/markup/tags.ts";
import { TRUE } from "../../logic/formula.ts";
import { type Effect, makerOf, type UnreadCall } from "../../analysis/calls/models.ts";
import type { Plugin } from "../../analysis/plugin.ts";

const FIRST_VALUES = /^(default|initial)Values$/;
const FORM_STATE = /^(control|form|resolver|(validation)?[sS]chema|rules|validators?|validate)$/;
/** A gate may well take `rules` or `validate`, so those are a form's only on a package or a component that is about forms. */
const ABOUT_FORMS = /(^|[^a-zA-Z])form(ik|kit)?\b|vee-validate|Form|Field|Controller|Input|Select|[-/](field|input|select)\b/;

const isFormState = (key: string, tag: Tag | undefined): boolean =>
  FIRST_VALUES.test(key) || (FORM_STATE.test(key) && !!tag && ABOUT_FORMS.test(`${tag.specifier} ${tag.name}`));

/** `useFormik({ onSubmit }).handleSubmit` and its kin run the function that the hook was given. */
function submissionOf({ root, keys, args }: UnreadCall): Effect[] | undefined {
  const hook = /^(handleSubmit|submitForm)$/.test(keys.join(".")) && args[0]?.kind !== "function" ? makerOf(root) : undefined;
  const runs = hook && /^use\w*Form(ik)?$/.test(hook.name) && hook.args[0]?.kind === "object" ? hook.args[0].get("onSubmit") : undefined;
  return runs && [{ runs }];
}

/** React Hook Form, Formik, TanStack Form and the forms of component kits. A form shows its fields whatever values it starts with. */
export const forms: Plugin = {
  name: "forms",
  calls: submissionOf,
  flow: { beside: (key, _value, _frame, _flow, tag) => (isFormState(key, tag) ? TRUE : undefined) },
};
