/** What the page and its worker say to each other. */
import type { Device, Edit, EditOptions, Pixels, Progress, Statistics, UnknownWord } from "pixloom";

/** A step that the chain lacks is empty. */
export type Settings = Record<"tokenizer" | "quantizer" | "generator" | "sampler" | "guidance", string> & {
  size: number | undefined;
  device: Device | "auto";
  options: Record<"sampler" | "guidance", Record<string, number | string | boolean>>;
};

export interface Drawing {
  prompt: string;
  count: number;
  seed: number | undefined;
  variation: number | undefined;
}

export type Job = { kind: "draw"; drawing: Drawing } | { kind: "edit"; editing: EditOptions } | {
  kind: "tokenize" | "read";
  file: Blob;
};

export type Order = { id: number; settings: Settings; job: Job } | { id: number; stop: true };

export type News =
  | { kind: "progress"; progress: Progress }
  | { kind: "loaded"; backend: Device; examples: readonly string[] }
  | { kind: "preview"; images: Pixels[] }
  | {
    kind: "drawn";
    files: { png: Blob; seed: number; variation: number; words: string }[];
    unknownWords: readonly UnknownWord[];
    warnings: readonly string[];
    statistics: Statistics;
    milliseconds: number;
  }
  | { kind: "tokenized"; map: Pixels; width: number; height: number; summary: string; pxl: Blob; png: Blob }
  | { kind: "read"; picture: Pixels }
  | { kind: "edited"; files: { png: Blob; seed: number }[]; milliseconds: number }
    & Pick<Edit, "method" | "editedAt" | "unknownWords">
  | { kind: "failed"; message: string }
  | { kind: "stopped" };
