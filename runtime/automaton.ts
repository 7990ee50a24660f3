const MAX_STATES = 16_000;

/**
 * Answers as `decide` does, with one look into a table for each character. The table gains one step for each token that it fails.
 * What no grant names leaves the state as it is, so ids in tokens do not fill it. `named` holds the grants' segments, each after a separator.
 */
export function automatonOf(decide: (token: string) => boolean, named: string, separator: string): (token: string) => boolean {
  // The states' answers, then a row of their successors for each ASCII character. Only the rows in use take memory.
  const table = new Uint16Array(128 * MAX_STATES);
  let states = 0;
  return (token) => {
    let state = 0;
    for (let at = 0; at < token.length; at++) {
      const cell = (token.charCodeAt(at) + 1) * MAX_STATES + state;
      const next = table[cell];
      if (!next) {
        if (next === 0 && states + 1 < MAX_STATES) {
          const mayMatter =
            named.includes(separator + token.slice(0, at).split(separator).pop()) ||
            `${separator}*`.includes(token[at]!) ||
            `${separator}*`.includes(token[at - 1]!);
          table[cell] = mayMatter ? ++states : state;
        }
        return decide(token);
      }
      state = next;
    }
    return (table[state] ||= decide(token) ? 2 : 1) > 1;
  };
}
