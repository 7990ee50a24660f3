import type { RoleData, SetData } from "./data.ts";
import { Resolved, without } from "./resolved.ts";
import { editRolesFile, newRolesFile } from "./roles-file.ts";
import { isTicked, smallestChange, type Tick } from "./smallest-change.ts";

export interface RoleChange {
  role: string;
  added: string[];
  removed: string[];
  gained: string[];
  lost: string[];
}

interface RoleState {
  own: string[];
  resolved: Resolved;
  change?: RoleChange;
}

/** Every role, parents first. */
type State = Map<string, RoleState>;

/** A set's roles, with the ticks that have not been saved. */
export class Draft {
  readonly set: SetData;
  private readonly tokens: string[];
  private readonly definitions: Map<string, RoleData>;
  private readonly start: State = new Map();
  private readonly history: State[] = [];
  private state = this.start;

  constructor(set: SetData) {
    this.set = set;
    this.tokens = set.tokens.map(({ token }) => token);
    this.definitions = new Map(set.roles.map((role) => [role.name, role]));
    const resolve = (name: string): Resolved => {
      const { extends: parents, grants } = this.definitions.get(name)!;
      if (!this.start.has(name)) this.start.set(name, { own: grants, resolved: new Resolved(set, parents.map(resolve), grants) });
      return this.saved(name);
    };
    for (const { name } of set.roles) resolve(name);
  }

  saved(role: string): Resolved {
    return this.start.get(role)!.resolved;
  }

  current(role: string): Resolved {
    return this.state.get(role)!.resolved;
  }

  /** The role that a resolved grant is written in. */
  ownerOf(role: string, grant: string): string {
    if (this.state.get(role)!.own.includes(grant)) return role;
    return this.ownerOf(
      this.definitions.get(role)!.extends.find((parent) => this.current(parent).grants.includes(grant))!,
      grant,
    );
  }

  /**
   * False when the grammar cannot say it, and nothing changed. Roles that extend this one inherit the tick, but no side effect:
   * where a deny that it needed would cost them other tokens, their own grants are mended too.
   */
  tick(role: string, tick: Tick): boolean {
    const { grammar } = this.set;
    const next = new Map(this.state);
    for (const [name, before] of this.state) {
      const { extends: parentNames, grants: saved } = this.definitions.get(name)!;
      const parents = parentNames.map((parent) => next.get(parent)!.resolved);
      if (name !== role && parentNames.every((parent) => next.get(parent) === this.state.get(parent))) continue;

      const heir = name === role ? before.resolved : new Resolved(this.set, parents, before.own);
      const edit = { grammar, tokens: this.tokens, inherited: heir.inherited, saved, current: before.own };
      const { gained, lost } = heir.differences(before.resolved);
      const sideEffects = [...gained, ...lost].filter((token) => !isTicked(tick, token, grammar));
      let own: string[] | undefined = before.own;
      if (name === role) own = smallestChange(edit, tick);
      // An earlier mend may no longer be needed.
      else if (sideEffects.length || own !== saved) own = smallestChange(edit, { ...tick, flipInstead: new Set(sideEffects) }) ?? own;
      if (!own) return false;

      if (isSameList(own, saved)) own = saved;
      const isAsSaved = own === saved && parentNames.every((parent) => next.get(parent) === this.start.get(parent));
      next.set(
        name,
        isAsSaved ? this.start.get(name)! : { own, resolved: isSameList(own, before.own) ? heir : new Resolved(this.set, parents, own) },
      );
    }
    this.history.push(this.state);
    this.state = next;
    return true;
  }

  undo(): void {
    this.state = this.history.pop() ?? this.start;
  }

  discard(): void {
    this.history.length = 0;
    this.state = this.start;
  }

  get isEdited(): boolean {
    return [...this.state].some(([name, state]) => state !== this.start.get(name));
  }

  /** The edited roles, then those that only inherit a change. */
  changes(): RoleChange[] {
    const all = [...this.state].flatMap(([role, state]) => {
      const start = this.start.get(role)!;
      if (state === start) return [];
      const grants = { added: without(state.own, start.own), removed: without(start.own, state.own) };
      return (state.change ??= { role, ...grants, ...state.resolved.differences(start.resolved) });
    });
    const isEdit = ({ added, removed }: RoleChange): boolean => added.length + removed.length > 0;
    return [...all.filter(isEdit), ...all.filter((change) => !isEdit(change) && change.gained.length + change.lost.length > 0)];
  }

  rolesFile(): { name: string; text: string } {
    const roles = this.set.roles.map((role) => ({ ...role, grants: this.state.get(role.name)!.own }));
    const { rolesFile, name } = this.set;
    const edited = rolesFile && editRolesFile(rolesFile.text, roles);
    if (rolesFile && edited !== undefined) return { name: rolesFile.name, text: edited };
    return { name: name === "default" ? "roles.json" : `roles.${name}.json`, text: newRolesFile(roles) };
  }
}

const isSameList = (a: string[], b: string[]): boolean => a === b || (!without(a, b).length && !without(b, a).length);
