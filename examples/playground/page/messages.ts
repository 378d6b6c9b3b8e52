/** The SDK speaks to programmers. These are the words for visitors. */
import { type Device, type ErrorCode, PixloomError, type Progress, type UnknownWord } from "pixloom";

const STAGE_NAMES: Record<Progress["stage"], string> = {
  download: "Downloading",
  load: "Loading",
  generate: "Drawing",
  encode: "Encoding",
  quantize: "Quantizing",
  decode: "Decoding",
  compare: "Comparing",
};

const NO_CONNECTION = "A file could not be downloaded. Check your connection, and try again.";
const OF_CONNECTION: readonly ErrorCode[] = ["not-found", "download-failed", "checksum-mismatch", "worker-failed"];
const NO_SETTINGS = "These settings do not work together. Clear the expert options, and try again.";
const EXPLANATIONS: Partial<Record<ErrorCode, string>> = {
  "invalid-chain": NO_SETTINGS,
  "invalid-option": NO_SETTINGS,
  "invalid-tokens": "This .pxl file is damaged, or is from a newer Pixloom.",
  "model-mismatch": "This .pxl file was made with a model that this page does not have.",
  "model-too-large": "This model is too large for this browser.",
  "device-lost": "The browser took the GPU away. Reload the page, and try again.",
  "device-unavailable": "This browser cannot run the model on that device. Choose another in the expert options.",
  "non-finite-output": "The model gave no picture with these settings. Try a lower scale.",
};

/** A file that did not come may be the cause of any other error. Browsers throw a TypeError for a script. */
function isOfConnection(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const isOwn = error instanceof PixloomError
    ? OF_CONNECTION.includes(error.code)
    : /import(ed|ing a) module/i.test(error.message);
  return isOwn || isOfConnection(error.cause);
}

/** A worker never asks again for a script that it failed to get. */
export const needsRestart: (error: unknown) => boolean = isOfConnection;

export function explain(error: unknown): string {
  const code = error instanceof PixloomError ? error.code : undefined;
  if (isOfConnection(error)) return NO_CONNECTION;
  // These two speak of the visitor's own words or file.
  if (code === "unknown-prompt" || code === "invalid-image") return (error as Error).message;
  console.error(error);
  return code && EXPLANATIONS[code] || "Something went wrong. Reload the page, and try again.";
}

/** In a browser, `cpu` means a method that needs no runtime. */
export function backendName(backend: Device): string {
  return backend === "webgpu" ? "WebGPU" : backend === "wasm" ? "WebAssembly" : "JavaScript";
}

export function progressText({ stage, done, total }: Progress): string {
  const isLarge = stage === "download" && total > 2e7;
  const amount = isLarge ? `${megabytes(done)} of ${megabytes(total)}` : `${Math.round(100 * done / total || 0)}%`;
  return `${STAGE_NAMES[stage]}… ${amount}`;
}

/** Every warning, and every unknown word that none of them names. */
export function notesOn(result: { unknownWords: readonly UnknownWord[]; warnings: readonly string[] }): string[] {
  const untold = result.unknownWords.filter(({ word }) => !result.warnings.some((warning) => warning.includes(word)));
  return [
    ...result.warnings,
    ...untold.map(({ word, suggestions: [nearest] }) =>
      `Left out “${word}”${nearest ? `; did you mean “${nearest}”?` : "."}`
    ),
  ];
}

export const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;
export const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;
