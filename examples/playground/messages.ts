/** The SDK speaks to programmers. These are the words for visitors. */
import { type Device, type ErrorCode, PixloomError, type Progress, type UnknownWord } from "pixloom";

export const STAGE_NAMES: Record<Progress["stage"], string> = {
  download: "Downloading",
  load: "Loading",
  generate: "Drawing",
  encode: "Encoding",
  quantize: "Quantizing",
  decode: "Decoding",
  compare: "Comparing",
};

const NO_MODEL = "The model could not be downloaded. Check your connection, and try again.";
const NO_SETTINGS = "These settings do not work together. Clear the expert options, and try again.";
const EXPLANATIONS: Partial<Record<ErrorCode, string>> = {
  "invalid-chain": NO_SETTINGS,
  "invalid-option": NO_SETTINGS,
  "invalid-tokens": "This .pxl file is damaged, or is from a newer Pixloom.",
  "model-mismatch": "This .pxl file was made with a model that this page does not have.",
  "not-found": NO_MODEL,
  "download-failed": NO_MODEL,
  "checksum-mismatch": NO_MODEL,
  "device-unavailable": "This browser cannot run the model on that device. Choose another in the expert options.",
  "non-finite-output": "The model gave no picture with these settings. Try a lower scale.",
};

export function explain(error: unknown): string {
  const code = error instanceof PixloomError ? error.code : undefined;
  // These two speak of the visitor's own words or file.
  if (code === "unknown-prompt" || code === "invalid-image") return (error as Error).message;
  console.error(error);
  return code && EXPLANATIONS[code] || "Something went wrong. Reload the page, and try again.";
}

/** In a browser, `cpu` means a method that needs no runtime. */
export function backendName(backend: Device): string {
  return backend === "webgpu" ? "WebGPU" : backend === "wasm" ? "WebAssembly" : "JavaScript";
}

export function notesOn(result: { unknownWords: readonly UnknownWord[]; warnings: readonly string[] }): string {
  if (result.warnings.length > 0) return result.warnings.join(" ");
  return result.unknownWords.map(({ word, suggestions: [nearest] }) =>
    `Left out “${word}”${nearest ? `; did you mean “${nearest}”?` : "."}`
  ).join(" ");
}

export const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;
