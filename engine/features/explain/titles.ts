import type { Guarded } from "../../analysis/guards/elements.ts";
import { lookOf } from "../screens/descriptions.ts";
import { inEnglish } from "../screens/translations.ts";

/** What users read on an element, if anything. */
export const labelOf = ({ label, project }: Guarded): string | undefined => label && inEnglish(label, project);

export const titleOf = (element: Guarded): string => labelOf(element) ?? lookOf(element) ?? `<${element.name}>`;
