import { elementAt } from "../../analysis/guards/elements.ts";
import { once, remember } from "../../base/memo.ts";
import type { Project } from "../../project/project.ts";
import { descriptionOf } from "../screens/descriptions.ts";
import { isControl } from "../screens/gated.ts";
import type { Screen } from "../screens/screens.ts";
import { inEnglish } from "../screens/translations.ts";
import { Whereabouts } from "../screens/whereabouts.ts";
import type { Snapshot } from "./snapshots.ts";

/** An element in its users' words. */
export interface Naming {
  /** Its own label, then those of the controls in it that change with it. */
  labels: string[];
  /** Without any label: what it looks like. */
  description?: string;
  /** The paths of the pages that show it, or words such as `pages under /settings` for a layout. */
  pages: string[];
}

/** Returns what names the elements of one side. */
export function namingIn(project: Project): (element: Snapshot, followers: Snapshot[]) => Naming {
  const whereabouts = once(() => new Whereabouts(project));
  const pages = new Map<Snapshot, string[]>();
  const labelOf = ({ entry, place }: Snapshot, isInner: boolean): string[] => {
    const element = elementAt(project, place.file, place.start)!;
    const label = entry ?? (!isInner || isControl(element) ? element.label : undefined);
    return label ? [inEnglish(label, project)] : [];
  };
  return (element, followers) => {
    const { place } = element;
    const screens = (): Screen[] => whereabouts().screensAt(place);
    const labels = [...new Set([...labelOf(element, false), ...followers.flatMap((inner) => labelOf(inner, true))])];
    return {
      labels,
      description: labels.length ? undefined : descriptionOf(elementAt(project, place.file, place.start)!),
      pages: remember(pages, element, () => [...new Set(screens().map(({ title }) => title))]),
    };
  };
}
