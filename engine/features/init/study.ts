import { once } from "../../base/memo.ts";
import type { Reading } from "../../syntax/modules.ts";
import { type Declaration, declarationsIn } from "./declarations.ts";
import { type Readers, readersIn } from "./readers.ts";
import type { Survey } from "./survey.ts";

/** What every step of `init` goes by. */
export interface Study {
  survey: Survey;
  reading: Reading;
  readers: Readers;
  declarations(): Declaration[];
}

export function studyOf(survey: Survey, reading: Reading): Study {
  const readers = readersIn(survey.code, reading);
  return { survey, reading, readers, declarations: once(() => declarationsIn(survey, reading, readers.tables)) };
}
