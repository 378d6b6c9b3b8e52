/** How many seeds there are. Apart from `random.ts`, so that the web entry need not hold the generator. */
export const SEEDS = 2 ** 32;
