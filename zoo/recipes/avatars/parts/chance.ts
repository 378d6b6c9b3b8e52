/** Seeded choices. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";

export class Chance {
  readonly #generator: ReturnType<typeof mersenne>;

  constructor(seed: number) {
    this.#generator = mersenne(seed);
  }

  between(low: number, high: number): number {
    return low + (high - low) * uniformFloat64(this.#generator);
  }

  oneOf<Item>(items: readonly Item[], oddsOf: (item: Item) => number = () => 1): Item {
    let left = this.between(0, items.reduce((sum, item) => sum + oddsOf(item), 0));
    return items.find((item) => (left -= oddsOf(item)) < 0) ?? items.at(-1)!;
  }

  byOdds<Name extends string>(odds: Readonly<Record<Name, number>>): Name {
    return this.oneOf(Object.keys(odds) as Name[], (name) => odds[name]);
  }
}
