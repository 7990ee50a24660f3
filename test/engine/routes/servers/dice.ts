import fc from "fast-check";

export const TOKENS = ["ui:orders", "ui:orders:cancel", "ui:stock:adjust"];

/** Random choices, from one of fast-check's seeded numbers. */
function diceOf(numbers: number[]) {
  let index = 0;
  const below = (count) => numbers[index++ % numbers.length] % count;
  return {
    pick: (items) => items[below(items.length)],
    chance: (share) => below(100) < share * 100,
    times: (least, most, make) => Array.from({ length: least + below(most - least + 1) }, (_, at) => make(at)),
  };
}

export type Dice = ReturnType<typeof diceOf>;

export const rolls = (count: number): Dice[] =>
  fc.sample(fc.noBias(fc.array(fc.nat(1_000_000), { minLength: 997, maxLength: 997 })), count).map(diceOf);
