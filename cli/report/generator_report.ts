/** A comparison of generating chains, as a table and as a page. */
import type { Estimate, GeneratorComparison, GeneratorScore, JudgedPicture } from "../../evaluate.ts";
import { htmlTable, markup, page } from "./html.ts";
import { plot } from "./plot.ts";

export interface Sample {
  readonly url: string;
  readonly prompt: string;
  readonly nearest: JudgedPicture["nearest"];
}

function shown({ mean, margin }: Estimate, digits: number, times: number = 1): string {
  return (times * mean).toFixed(digits) + (margin > 1e-9 ? ` ± ${(times * margin).toFixed(digits)}` : "");
}

type Figure = Exclude<keyof GeneratorScore, "name" | "drafts" | "traits">;
type Column = readonly [title: string, figure: Figure, digits: number, times?: number];

const COST: readonly Column[] = [["Calls", "modelCalls", 1], ["Passes", "modelPasses", 1], ["ms", "milliseconds", 1]];
const OF_CAPTIONS: readonly Column[] = [
  ["Distance", "distance", 1],
  ["Agreement, %", "agreement", 1, 100],
  ["Diversity", "diversity", 3],
  ["Nearest", "nearest", 3],
  ...COST,
];
const OF_TRAITS: readonly Column[] = [
  ["Traits, %", "traitAccuracy", 1, 100],
  ["All traits, %", "agreement", 1, 100],
  ["Distance", "distance", 1],
  ["Diversity", "diversity", 3],
  ...COST,
];

/** Chains whose traits were told come best first. Others keep their order. */
const ranked = (scores: readonly GeneratorScore[]): GeneratorScore[] =>
  scores.toSorted((a, b) => (b.traitAccuracy?.mean ?? 0) - (a.traitAccuracy?.mean ?? 0));

export function generatorTable({ scores, yardstick }: GeneratorComparison): string[][] {
  const columns = yardstick.traits ? OF_TRAITS : OF_CAPTIONS;
  const real: Partial<Record<Figure, number>> = yardstick;
  return [
    ["Chain", ...columns.map(([title]) => title)],
    ...ranked(scores).map((score) => [
      score.name,
      ...columns.map(([, figure, digits, times]) => shown(score[figure]!, digits, times)),
    ]),
    [
      "Real pictures",
      ...columns.map(([, figure, digits, times = 1]) =>
        real[figure] === undefined ? "–" : (times * real[figure]).toFixed(digits)
      ),
    ],
  ];
}

function traitTable({ scores, yardstick }: GeneratorComparison): string[][] {
  const traits = Object.keys(scores[0]!.traits!).sort();
  const rows = [...ranked(scores), { name: "Real pictures", traits: yardstick.traits }];
  const percent = (share: number | undefined): string => share === undefined ? "–" : (100 * share).toFixed(0);
  return [
    ["Chain", ...traits],
    ...rows.map((row) => [row.name, ...traits.map((trait) => percent(row.traits![trait]))]),
  ];
}

const CAPTION_FIGURES = `Agreement is how often the judge picks a picture's own prompt, and nearest the cosine with the
nearest training picture. The real pictures are those that the suite's prompts name, and for nearest the held-out ones.`;
const TRAIT_FIGURES =
  `Traits is the share of named traits that the judge sees, and all traits the share of pictures with
every one. For real pictures, traits is the judge's own accuracy on held-out ones, and the rest are of those that the
suite's prompts name.`;

export function generatorPage(
  comparison: GeneratorComparison,
  samples: ReadonlyMap<string, readonly Sample[]>,
): string {
  const hasTraits = comparison.yardstick.traits !== undefined;
  const scatter = (x: Figure, xLabel: string, y: Figure, yLabel: string) =>
    plot(
      xLabel,
      yLabel,
      comparison.scores.map((score) => ({ name: score.name, points: [[score[x]!.mean, score[y]!.mean]] })),
    );
  const galleries = [...samples].map(([name, pictures]) => {
    const figures = pictures.map(({ url, prompt, nearest: { caption, similarity } }) =>
      markup`<figure><img src="${url}" alt="${prompt}"><figcaption><b>${prompt}</b>${
        hasTraits ? "" : markup`<br>Nearest: ${caption}, ${similarity.toFixed(2)}`
      }</figcaption></figure>`
    );
    return markup`<h3>${name}</h3><div class="row small">${figures}</div>`;
  });
  return page(
    "Generators and samplers compared",
    markup`${comparison.warnings.map((warning) => markup`<p class="warning">${warning}</p>`)}
${htmlTable(generatorTable(comparison))}
<p>Judged by <b>${comparison.judge}</b>, a small model that no generator was trained against. Means and 95% intervals
over ${comparison.seeds} seeds of ${comparison.prompts.length} prompts. Distance is 1,000 × MMD² from held-out pictures,
and no FID. Diversity is one minus the cosine between seeds. ${hasTraits ? TRAIT_FIGURES : CAPTION_FIGURES}
Passes count each guidance branch of a call. Times are for one picture of a batch.</p>
${hasTraits ? markup`<h2>Each trait, %</h2>${htmlTable(traitTable(comparison))}` : ""}
<h2>Trade-offs</h2><div class="row">${scatter("diversity", "Diversity", "agreement", "Agreement")}${
      scatter("milliseconds", "ms for a picture", "distance", "Distance")
    }</div>
<h2>Samples</h2><p>The first prompts, at the first seed.</p>${galleries}`,
  );
}
