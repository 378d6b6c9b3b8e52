/** What the page and its worker say to each other. */
import type { Device, Pixels, Progress, UnknownWord } from "pixloom";

/** A step that the chain lacks is empty. */
export type Settings = Record<"tokenizer" | "quantizer" | "generator" | "sampler" | "guidance", string> & {
  device: Device | "auto";
};

export interface Drawing {
  prompt: string;
  count: number;
  seed: number | undefined;
  steps: number | undefined;
  scale: number | undefined;
}

export type Job = { kind: "draw"; drawing: Drawing } | { kind: "tokenize"; file: Blob };

export type Order = { id: number; settings: Settings; job: Job } | { id: number; stop: true };

export type News =
  | { kind: "progress"; progress: Progress }
  | { kind: "loaded"; backend: Device; examples: readonly string[] }
  | { kind: "preview"; images: Pixels[] }
  | {
    kind: "drawn";
    files: { png: Blob; seed: number; words: string }[];
    unknownWords: readonly UnknownWord[];
    milliseconds: number;
  }
  | { kind: "tokenized"; map: Pixels; width: number; height: number; summary: string; pxl: Blob; png: Blob }
  | { kind: "failed"; message: string }
  | { kind: "stopped" };
