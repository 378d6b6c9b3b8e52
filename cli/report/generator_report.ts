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

export function generatorTable({ scores, yardstick }: GeneratorComparison): string[][] {
  return [
    ["Chain", "Distance", "Agreement, %", "Diversity", "Nearest", "Calls", "Passes", "ms"],
    ...scores.map((score) => [
      score.name,
      shown(score.distance, 1),
      shown(score.agreement, 1, 100),
      shown(score.diversity, 3),
      shown(score.nearest, 3),
      shown(score.modelCalls, 1),
      shown(score.modelPasses, 1),
      shown(score.milliseconds, 1),
    ]),
    [
      "Real pictures",
      yardstick.distance.toFixed(1),
      (100 * yardstick.agreement).toFixed(1),
      "–",
      yardstick.nearest.toFixed(3),
      "–",
      "–",
      "–",
    ],
  ];
}

export function generatorPage(
  comparison: GeneratorComparison,
  samples: ReadonlyMap<string, readonly Sample[]>,
): string {
  type Figure = Exclude<keyof GeneratorScore, "name" | "drafts">;
  const scatter = (x: Figure, xLabel: string, y: Figure, yLabel: string) =>
    plot(
      xLabel,
      yLabel,
      comparison.scores.map((score) => ({ name: score.name, points: [[score[x].mean, score[y].mean]] })),
    );
  const galleries = [...samples].map(([name, pictures]) => {
    const figures = pictures.map(({ url, prompt, nearest: { caption, similarity } }) =>
      markup`<figure><img src="${url}" alt="${prompt}"><figcaption><b>${prompt}</b><br>Nearest: ${caption}, ${
        similarity.toFixed(2)
      }</figcaption></figure>`
    );
    return markup`<h3>${name}</h3><div class="row small">${figures}</div>`;
  });
  return page(
    "Generators and samplers compared",
    markup`${htmlTable(generatorTable(comparison))}
<p>Means and 95% intervals over ${comparison.seeds} seeds of ${comparison.prompts.length} prompts, in the features of a
small judge that no generator was trained against. Distance is 1,000 × MMD² from held-out pictures, and no FID.
Agreement is how often the judge picks a picture's own prompt. Diversity is one minus the cosine between seeds, and
nearest the cosine with the nearest training picture. Passes count each guidance branch of a call. Times are for one
picture of a batch. The real pictures are those that the suite's prompts name, and for nearest the held-out ones.</p>
<h2>Trade-offs</h2><div class="row">${scatter("diversity", "Diversity", "agreement", "Agreement")}${
      scatter("milliseconds", "ms for a picture", "distance", "Distance")
    }</div>
<h2>Samples</h2><p>The first prompts, at the first seed.</p>${galleries}`,
  );
}
