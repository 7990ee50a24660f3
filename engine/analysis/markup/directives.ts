import { truthy } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import { hasPermissions } from "../../logic/formula.ts";
import type { Flow } from "../flow/flow.ts";
import { namesPermission } from "../flow/packages.ts";

const isFlag = (value: Value): boolean => value.kind === "unknown" || (value.kind === "literal" && typeof value.value === "boolean");

/** Whether what a directive is given holds a token, a role's name or a check's result. */
export const tellsPermission = (value: Value, frame: Frame, flow: Flow): boolean =>
  namesPermission(value, flow) || (branchesOf(value).every(isFlag) && hasPermissions(truthy(value, frame)));
