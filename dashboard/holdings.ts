import { Draft, type SetData, type Viewer } from "../engine/api/dashboard-page.ts";

const drafts = new Map<SetData, Draft>();

/** A set's roles, as all tabs share them. */
export const draftOf = (set: SetData): Draft => drafts.get(set) ?? drafts.set(set, new Draft(set)).get(set)!;

/** Whether a role, as it is saved, holds the token at an index. */
export function holdingsOf({ set, index }: Viewer): (token: number) => boolean {
  const { name, holds } = set.viewers[index]!;
  const listed = holds && new Set(holds);
  return (token) => (listed ? listed.has(token) : draftOf(set).saved(name).holds(token));
}
