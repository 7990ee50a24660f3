import { TRUE } from "../../logic/formula.ts";
import { type Effect, makerOf, type UnreadCall } from "../../analysis/calls/models.ts";
import type { Plugin } from "../../analysis/plugin.ts";

const FORM_STATE = /^(control|form|(default|initial)Values|resolver|(validation)?[sS]chema|rules|validators?|validate)$/;

/** `useFormik({ onSubmit }).handleSubmit` and its kin run the function that the hook was given. */
function submissionOf({ root, keys, args }: UnreadCall): Effect[] | undefined {
  const hook = /^(handleSubmit|submitForm)$/.test(keys.join(".")) && args[0]?.kind !== "function" ? makerOf(root) : undefined;
  const runs = hook && /^use\w*Form(ik)?$/.test(hook.name) && hook.args[0]?.kind === "object" ? hook.args[0].get("onSubmit") : undefined;
  return runs && [{ runs }];
}

/** React Hook Form, Formik, TanStack Form and the forms of component kits. A form shows its fields whatever values it starts with. */
export const forms: Plugin = { name: "forms", calls: submissionOf, flow: { beside: (key) => (FORM_STATE.test(key) ? TRUE : undefined) } };
