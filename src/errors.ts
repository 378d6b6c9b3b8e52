/** What went wrong. Codes are stable; messages may improve. */
export type ErrorCode =
  | "invalid-chain"
  | "invalid-option"
  | "invalid-image"
  | "invalid-tokens"
  | "invalid-jobs"
  | "unknown-prompt"
  | "model-mismatch"
  | "invalid-model"
  | "not-found"
  | "unauthorized"
  | "download-failed"
  | "checksum-mismatch"
  | "offline"
  | "file-error"
  | "model-too-large"
  | "device-unavailable"
  | "device-lost"
  | "inference-failed"
  | "non-finite-output"
  | "worker-failed"
  | "aborted"
  | "disposed";

/** The class of every error that Pixloom raises. */
export class PixloomError extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    // Code that handles aborts of `fetch` looks at the name.
    this.name = code === "aborted" ? "AbortError" : "PixloomError";
    this.code = code;
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is PixloomError {
  return error instanceof PixloomError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Quotes a user's text for a message: shortened, on one line, with control characters escaped. */
export function quote(text: string): string {
  const short = text.length > 200 ? `${text.slice(0, 200)}…` : text;
  return JSON.stringify(short).replace(/[\u007f-\u009f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}

/** Joins names as `"a", "b" or "c"`. */
export function alternatives(names: readonly string[]): string {
  const quoted = names.map(quote);
  return quoted.length < 2 ? quoted.join("") : `${quoted.slice(0, -1).join(", ")} or ${quoted.at(-1)}`;
}

export function invalidChain(message: string): PixloomError {
  return new PixloomError("invalid-chain", message);
}

/** `context` names the call or the method that was given the option. */
export function refuseOption(context: string, fault: string): never {
  throw new PixloomError("invalid-option", `${context}: ${fault}`);
}

/** Whether a file could not be had, for work that can do without it. */
export function isUnavailable(error: unknown): error is PixloomError {
  return hasCode(error, "not-found", "offline", "download-failed", "unauthorized");
}
