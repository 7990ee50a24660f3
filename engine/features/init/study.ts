import { once } from "../../base/memo.ts";
import type { Reading } from "../../syntax/modules.ts";
import { type Declaration, declarationsIn } from "./declarations.ts";
import { OutsideSources } from "./outside-sources.ts";
import { type Readers, readersIn } from "./readers.ts";
import type { Survey } from "./survey.ts";

/** What every step of `init` goes by. */
export interface Study {
  survey: Survey;
  reading: Reading;
  readers: Readers;
  outside: OutsideSources;
  declarations(): Declaration[];
}

export function studyOf(survey: Survey, reading: Reading): Study {
  const readers = readersIn(survey.code, reading);
  const outside = new OutsideSources(survey.root, reading);
  const declarations = once(() => {
    const tables = outside.declarations();
    return [
      ...declarationsIn(survey, reading, readers.tables).filter(({ file }) => !tables.some((table) => table.file === file)),
      ...tables,
    ];
  });
  return { survey, reading, readers, outside, declarations };
}
