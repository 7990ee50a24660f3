import { once, remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { HintedWords } from "../../files/hinted-words.ts";
import type { Mentions } from "../../files/mentions.ts";
import type { PolicyPlugin } from "../../policy/plugin.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { declarationsIn } from "./declarations.ts";
import { seedsIn } from "./granting-code.ts";
import { outsideDeclarationsIn } from "./outside-sources.ts";
import { readersIn } from "./readers.ts";
import { roleListsIn } from "./role-names.ts";
import { roleReadsIn } from "./role-reads.ts";
import { type RoleTable, roleTablesIn } from "./role-tables.ts";
import type { Survey } from "../../project/survey.ts";
import { vocabulariesIn } from "./vocabularies.ts";
import { HINT } from "./words.ts";

/** What an app's code shows without any config. Each part is worked out once, on first use. */
export class Study {
  readonly survey: Survey;
  readonly reading: Reading;
  readonly plugins: readonly PolicyPlugin[];
  readonly mentions: Mentions;
  readonly hinted: HintedWords;
  readonly readers = once(() => readersIn(this));
  readonly declarations = once(() => [...declarationsIn(this), ...outsideDeclarationsIn(this)]);
  readonly vocabularies = once(() => vocabulariesIn(this.declarations()));
  readonly roleLists = once(() => roleListsIn(this));
  readonly roleReads = once(() => roleReadsIn(this));
  readonly seeds = once(() => seedsIn(this));
  private readonly tables = new Map<string, RoleTable[]>();

  constructor(survey: Survey, reading: Reading, mentions: Mentions) {
    this.survey = survey;
    this.reading = reading;
    this.plugins = reading.plugins;
    this.mentions = mentions;
    this.hinted = new HintedWords(survey.code, reading.files, HINT);
  }

  roleTables(separator: string): RoleTable[] {
    return remember(this.tables, separator, () => roleTablesIn(this.declarations(), this, separator));
  }

  isRouteData(key: string | undefined): boolean {
    return !!key && this.plugins.some(({ routeData }) => routeData === key);
  }

  text(file: string): string {
    return this.reading.files.text(file);
  }

  modulesOf(files: Iterable<string>): Module[] {
    return [...new Set(files)].sort().flatMap((file) => this.reading.module(file) ?? []);
  }

  where(place: Place): string {
    return this.reading.files.label(place, this.survey.root);
  }
}
