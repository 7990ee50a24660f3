import { NOTICE, type Vocabulary } from "./vocabulary.ts";

function catalogOf({ tokens }: Vocabulary): object {
  const entries = tokens.map(({ token, description, aliases, deprecated }) => [
    token,
    { description: description || undefined, aliases: aliases.length ? aliases : undefined, deprecated: deprecated === "" || deprecated },
  ]);
  return { tokens: Object.fromEntries(entries) };
}

export function jsonFile(sets: Vocabulary[]): string {
  const content = sets.length === 1 ? catalogOf(sets[0]!) : { sets: Object.fromEntries(sets.map((set) => [set.name, catalogOf(set)])) };
  return `${JSON.stringify({ $comment: NOTICE, ...content }, null, 2)}\n`;
}
