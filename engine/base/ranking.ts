/** The best first. An earlier part of a score outweighs all later ones. */
export const byScore = <T>(items: T[], scoreOf: (item: T) => number[]): T[] =>
  items
    .map((item) => ({ item, score: scoreOf(item) }))
    .sort((a, b) => b.score.map((part, index) => part - a.score[index]!).find(Boolean) ?? 0)
    .map(({ item }) => item);
