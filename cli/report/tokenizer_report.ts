/** A comparison of tokenizers and quantizers, as a table and as a page. */
import type { TokenizerComparison, TokenizerScore } from "../../evaluate.ts";
import { Picture, type Pixels } from "../../mod.ts";
import { cropped } from "../../src/image/resize.ts";
import { htmlTable, markup, page } from "./html.ts";
import { plot } from "./plot.ts";

export interface TokenizerReport extends TokenizerComparison {
  readonly pictures: number;
  /** Further rates of a method, under its own name. They are plotted only. */
  readonly curves: readonly TokenizerScore[];
  readonly samples: readonly { file: string; crops: readonly { caption: string; url: string }[] }[];
}

const CROP_SIDE = 192;

export function centreCrop(pixels: Pixels): Picture {
  const width = Math.min(pixels.width, CROP_SIDE);
  const height = Math.min(pixels.height, CROP_SIDE);
  return new Picture(
    cropped(pixels, { left: pixels.width - width >> 1, top: pixels.height - height >> 1, width, height }),
  );
}

export function scoreTable(scores: readonly TokenizerScore[]): string[][] {
  const fixed = (value: number | undefined, digits: number, unit = ""): string =>
    Number.isFinite(value) ? value!.toFixed(digits) + unit : "–";
  return [
    ["Method", "bit/px", "Error", "Error/variance", "Usage", "PSNR", "SSIM"],
    ...scores.map(({ name, bitsPerPixel, quantization, psnr, ssim }) => [
      name,
      fixed(bitsPerPixel, 2),
      fixed(quantization?.error, 4),
      fixed(quantization?.relativeError, 4),
      fixed(100 * (quantization?.usage ?? NaN), 1, "%"),
      fixed(psnr, 2, " dB"),
      fixed(ssim, 4),
    ]),
  ];
}

export function tokenizerPage({ scores, curves, warnings, pictures, samples }: TokenizerReport): string {
  const against = (label: string, valueOf: (score: TokenizerScore) => number | undefined) =>
    plot(
      "bit/px",
      label,
      scores.map((score) => ({
        name: score.name,
        points: [score, ...curves.filter(({ name }) => name === score.name)].map((
          each,
        ) => [each.bitsPerPixel, valueOf(each) ?? NaN]),
      })),
    );
  const plots = [
    against("PSNR, dB", ({ psnr }) => psnr),
    against("SSIM", ({ ssim }) => ssim),
    against("Quantization error", ({ quantization }) => quantization?.error),
  ];
  const reconstructions = samples.map(({ file, crops }) => {
    const figures = crops.map(({ caption, url }) =>
      markup`<figure><img src="${url}" alt="${caption}"><figcaption>${caption}</figcaption></figure>`
    );
    return markup`<h3>${file}</h3><div class="row">${figures}</div>`;
  });
  return page(
    "Tokenizers and quantizers compared",
    markup`${warnings.map((warning) => markup`<p class="warning">${warning}</p>`)}
${htmlTable(scoreTable(scores))}
<p>Means over ${pictures} ${
      pictures === 1 ? "picture" : "pictures"
    }. Error is the squared distance from a latent to its nearest code, and
usage the share of ids that occur, which grows with the number of pictures. PSNR and SSIM are of RGB on white, and higher is better.</p>
<h2>Rate and distortion</h2><div class="row">${plots}</div>
<h2>Reconstructions</h2><p>The middle of the first pictures. The figures are for the whole picture.</p>${reconstructions}`,
  );
}
