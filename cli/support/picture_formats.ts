/** The flags that say how pictures are written. */
import { extname } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { ImageType, Picture } from "../../mod.ts";
import { numberFlag, wrongUsage } from "./command.ts";
import { PIPE } from "./input.ts";
import { namesFolder, wrongEnding } from "./output.ts";

export interface FormatFlags {
  out?: string;
  format?: "png" | "jpeg" | "webp";
  quality?: number;
  metadata?: boolean;
}

export interface PictureFormat {
  readonly extension: string;
  bytesOf(picture: Picture): Promise<Uint8Array>;
  /** Tells the files of other flags from these. It is empty for a plain PNG, as in the first journals. */
  readonly settings: string;
}

const FORMATS: Record<string, FormatFlags["format"]> = {
  ".png": "png",
  ".jpg": "jpeg",
  ".jpeg": "jpeg",
  ".webp": "webp",
};

function qualityFlag(text: string): number {
  const quality = numberFlag(text);
  if (Number.isInteger(quality) && quality >= 1 && quality <= 100) return quality;
  throw new InvalidArgumentError("It must be a whole number from 1 to 100.");
}

export function withFormatFlags(program: Command): Command {
  return program
    .option("-o, --out <path>", "FILE.png, .jpg or .webp; DIR/; or - for standard output")
    .addOption(new Option("--format <name>", "for DIR/ and -; png if left out").choices(["png", "jpeg", "webp"]))
    .option("--quality <n>", "of JPEG and WebP, from 1 to 100", qualityFlag);
}

export function withFramingFlags(program: Command): Command {
  return program
    .option("--background <colour>", "such as lavender or ffd5dc; none if left out")
    .option("--round", "crop to a circle")
    .option("--no-round", "do not");
}

export function pictureFormat({ out = "", format: named, quality, metadata = true }: FormatFlags): PictureFormat {
  const given = namesFolder(out) ? "" : extname(out).toLowerCase();
  const ofName = FORMATS[given];
  if (named && ofName && named !== ofName) throw wrongUsage(`--format is ${named}, but --out ends in ${given}.`);
  const format = ofName ?? named ?? "png";
  const type: ImageType = `image/${format}`;
  return {
    extension: ofName ? given : format === "jpeg" ? ".jpg" : `.${format}`,
    bytesOf: (picture) => picture.bytes(type, { quality: quality && quality / 100, metadata }),
    settings: format !== "png" ? JSON.stringify([format, quality]) : metadata ? "" : "no metadata",
  };
}

/** As `pictureFormat`, where `--out` is a file's name unless it is plainly a folder's. */
export function fileFormat(flags: FormatFlags): PictureFormat {
  const { out = PIPE, format } = flags;
  if (format || out === PIPE || namesFolder(out) || FORMATS[extname(out).toLowerCase()]) return pictureFormat(flags);
  throw wrongEnding(out, ".png, .jpg or .webp");
}
