import type { Value } from "../../eval/value.ts";
import { exportedAs } from "../../analysis/pages/registrations.ts";

export const PACKAGES = /^(react-router(-dom|-native|-dom-v5-compat)?(\/dom)?|@remix-run\/[\w-]+)$/;

/** What React Router or Remix calls a value. */
export const nameOf = (value: Value): string => exportedAs(value, PACKAGES) ?? "";

/** These show their children, whatever else they are given. */
export const ROUTER_TAG = /^(Browser|Hash|Memory|Compat)?Router$/;
