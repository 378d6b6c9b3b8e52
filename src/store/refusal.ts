/** Turns a server's refusal into an error that names the cause, with the help of the hub's headers where it has them. */
import { hasCode, PixloomError } from "../errors.ts";
import { describeUrl } from "./describe_url.ts";

/** A failure that may pass. */
export class RetryableError extends Error {
  /** In milliseconds, where the server has said how long. */
  wait: number | undefined;
}

/** The cause of an error that a server answered with. */
class Refusal extends Error {
  readonly hubCode: string | null;

  constructor({ status, headers }: Response) {
    super(`HTTP ${status}`);
    this.hubCode = headers.get("x-error-code");
  }
}

const LONGEST_RETRY_AFTER = 60_000;
/** The hub counts requests over five minutes. */
const LONGEST_RATE_LIMIT = 301_000;
const HOW_TO_SIGN_IN = "set HF_TOKEN, run `hf auth login`, or pass `hub.token` to load()";

function denial(answer: string, response: Response, hasToken: boolean): PixloomError | undefined {
  const { status, headers } = response;
  const cause = new Refusal(response);
  const error = (code: "unauthorized" | "not-found", text: string): PixloomError =>
    new PixloomError(code, `${answer}: ${text}`, { cause });
  const cure = hasToken ? "check that the token may read it" : HOW_TO_SIGN_IN;
  if (status === 401 && hasToken && /invalid credentials|token.*(expired|invalid)/i.test(messageIn(headers))) {
    return error("unauthorized", `the token is not valid. Remove it, or get a new one and ${HOW_TO_SIGN_IN}.`);
  }
  switch (cause.hubCode) {
    case "RepoNotFound":
      return error("not-found", `there is no such repository. Check its name; if it is private, ${cure}.`);
    case "RevisionNotFound":
      return error("not-found", "the repository has no such revision. Check what follows the @.");
    case "GatedRepo":
      return error("unauthorized", `the repository is gated. Accept its terms on its page, and ${cure}.`);
  }
  if (status === 401 || status === 403) {
    return error("unauthorized", `access is denied. Check the name; for a private or gated hub model, ${cure}.`);
  }
  if (status === 404 || status === 410) return error("not-found", "there is no such file. Check the address.");
}

function messageIn(headers: Headers): string {
  return headers.get("x-error-message") ?? "";
}

/** From `RateLimit: "api";r=0;t=55`, or else from `Retry-After`. NaN where neither says. */
function askedWait({ status, headers }: Response): { wait: number; longest: number } {
  const spent = status === 429 && headers.get("ratelimit")?.split(",").find((limit) => /;\s*r\s*=\s*0\b/.test(limit));
  const seconds = spent && /;\s*t\s*=\s*(\d+)/.exec(spent)?.[1];
  if (seconds) return { wait: (Number(seconds) + 1) * 1000, longest: LONGEST_RATE_LIMIT };
  const after = headers.get("retry-after") ?? "";
  const wait = /^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now();
  return { wait, longest: LONGEST_RETRY_AFTER };
}

export function refusal(url: URL, response: Response, hasToken: boolean): Error {
  const { status } = response;
  const answer = `${describeUrl(url)} answered ${status}`;
  const denied = denial(answer, response, hasToken);
  if (denied) return denied;
  if (status !== 408 && status !== 429 && status < 500) return new PixloomError("download-failed", `${answer}.`);
  const { wait, longest } = askedWait(response);
  if (wait > longest) {
    const message = `${answer}, and asks to wait ${Math.ceil(wait / 1000)} s. Try again then.`;
    return new PixloomError("download-failed", message);
  }
  const error = new RetryableError(`the server answered ${status}`);
  if (wait >= 0) error.wait = wait;
  return error;
}

/** Whether the hub withholds a repository, as against saying that it lacks a revision or a file. */
export function isWithheld(error: unknown): error is PixloomError {
  return hasCode(error, "unauthorized", "not-found") && error.cause instanceof Refusal &&
    error.cause.hubCode !== "RevisionNotFound" && error.cause.hubCode !== "EntryNotFound";
}
