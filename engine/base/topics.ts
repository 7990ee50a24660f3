/** A kind of result or input that keeps its name from one process to the next. */
export interface Topic {
  name: string;
  /**
   * Makes the read again, in a process that has only the key. With it, what has read such a result holds for as long as the result
   * comes out the same. Without it, that holds for as long as all that the result has read does.
   */
  ask?(project: never, key: string): unknown;
  /** A text that differs whenever the result does. It is needed for an input, which has no value, and for a value that is not plain data. */
  fingerprint?(project: never, key: string, value: never): string;
}

export interface Question {
  topic: Topic;
  key: string;
}

export const topics = new Map<string, Topic>();

/** Gives the maker of its questions. */
export function topic(name: string, ways: Omit<Topic, "name"> = {}): (key?: string) => Question {
  const made = { name, ...ways };
  if (topics.has(name)) throw new Error(`There are two topics named "${name}".`);
  topics.set(name, made);
  return (key = "") => ({ topic: made, key });
}
