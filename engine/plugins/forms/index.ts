import { TRUE } from "../../logic/formula.ts";
import type { Plugin } from "../../analysis/plugin.ts";

const FORM_STATE = /^(control|form|(default|initial)Values|resolver|(validation)?[sS]chema|rules|validators?|validate)$/;

/** React Hook Form, Formik, TanStack Form and the forms of component kits. A form shows its fields whatever values it starts with. */
export const forms: Plugin = { name: "forms", flow: { beside: (key) => (FORM_STATE.test(key) ? TRUE : undefined) } };
