import { hasCode, PixloomError } from "../errors.ts";

export class HttpError extends Error {
  readonly status: number;
  readonly code: string;
  readonly headers: Readonly<Record<string, string>>;

  constructor(status: number, code: string, message: string, headers: Record<string, string> = {}) {
    super(message);
    this.status = status;
    this.code = code;
    this.headers = headers;
  }
}

/** The status that nginx logs when a client has left. Nobody receives it. */
const CLIENT_LEFT = 499;

/** OpenAI's clients try again after any 5xx unless they are told not to. */
function retryAdvice(error: unknown): Record<string, string> {
  return { "x-should-retry": String(hasCode(error, "download-failed", "device-lost")) };
}

function codeOf(error: unknown): string {
  return error instanceof PixloomError ? error.code : "unexpected";
}

export function unavailable(error: unknown): HttpError {
  const message = "The server could not load its models. Its log has the cause.";
  return new HttpError(503, codeOf(error), message, retryAdvice(error));
}

/** The client's own faults are explained. The server's may name paths, so they give their code alone. */
export function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  const code = codeOf(error);
  if (["invalid-option", "invalid-image", "invalid-chain", "unknown-prompt"].includes(code)) {
    return new HttpError(400, code, (error as Error).message);
  }
  if (code === "aborted") return new HttpError(CLIENT_LEFT, code, "The client left.");
  return new HttpError(500, code, "The server could not make the picture. Its log has the cause.", retryAdvice(error));
}

/** In the shape that OpenAI's clients read. */
export function errorBody({ status, code, message }: HttpError): object {
  const types: Record<number, string> = { 401: "authentication_error", 429: "rate_limit_error" };
  const type = types[status] ?? (status < 500 ? "invalid_request_error" : "server_error");
  return { error: { message, type, param: null, code } };
}

export function errorResponse(error: HttpError): Response {
  return Response.json(errorBody(error), { status: error.status, headers: error.headers });
}
