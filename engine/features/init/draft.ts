import { join } from "../../files/paths.ts";
import { DEFAULT_SEVERITIES, RULE_IDS } from "../../policy/config/rule-ids.ts";
import type { WrittenCheck, WrittenConfig, WrittenSet } from "../../policy/config/schema.ts";
import { configText } from "../../policy/config/text.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { Project } from "../../project/project.ts";
import type { Workspace } from "../../project/workspace.ts";

/** Only an error fails `check`, so a draft is tried without the other rules. */
const ERRORS_ONLY = Object.fromEntries(RULE_IDS.filter((rule) => DEFAULT_SEVERITIES[rule] !== "error").map((rule) => [rule, "off"]));

/** A config in the making, which the engine can load at any time. Nothing is written to disk. */
export class Draft {
  readonly project: Project;
  readonly sets = new Map<string, WrittenSet>();
  readonly exclude: string[];
  rules: WrittenConfig["rules"];
  /** How each check takes a list, should it be given one. */
  readonly lists = new Map<WrittenCheck, () => WrittenCheck["list"]>();
  /** The expressions from which some checks' own code takes the viewer's role. */
  readonly roleExpressions: string[] = [];
  /** What the user should look at. */
  readonly doubts: string[] = [];
  /** The files to write beside the config. */
  readonly added: { file: string; text: string }[] = [];
  private readonly workspace: Workspace;

  constructor(workspace: Workspace, configFile: string, exclude: string[]) {
    this.workspace = workspace;
    this.project = workspace.project(configFile);
    this.exclude = [...exclude];
  }

  config(sets = this.sets): WrittenConfig {
    const shared = { exclude: this.exclude.length ? this.exclude : undefined, rules: this.rules };
    return sets.size > 1 ? { sets: Object.fromEntries(sets), ...shared } : { ...[...sets.values()][0], ...shared };
  }

  /** Each set as it is written, and as the engine reads it. */
  load(): [WrittenSet, TokenSet][] {
    this.show(this.sets);
    if (this.project.error) throw this.project.error;
    return [...this.sets.values()].map((written, index) => [written, this.project.sets[index]!]);
  }

  /** Loads one set alone. Undefined when a source of it cannot be read, and then the project has the error. */
  tryOut(written: WrittenSet): TokenSet | undefined {
    this.show(new Map([["default", written]]));
    return this.project.error ? undefined : this.project.sets[0];
  }

  /** Adds a file under a name that is free, and gives its path. */
  add(name: string, content: object): string {
    const { files, root } = this.project;
    const isFree = (path: string): boolean => !files.kind(join(root, path)) && files.kind(join(root, path.split("/")[0]!)) !== "file";
    let path = `permissions/${name}.json`;
    for (let count = 1; !isFree(path); count++) path = `rbac-lens.${name}${count > 1 ? count : ""}.json`;
    this.added.push({ file: join(root, path), text: configText(content) });
    this.workspace.setText(join(root, path), this.added.at(-1)!.text);
    return path;
  }

  /** Leaves the workspace as it was. */
  withdraw(): void {
    for (const file of [this.project.configFile, ...this.added.map((entry) => entry.file)]) this.workspace.setText(file, undefined);
  }

  private show(sets: Map<string, WrittenSet>): void {
    this.workspace.setText(this.project.configFile, configText({ ...this.config(sets), rules: ERRORS_ONLY }));
  }
}
