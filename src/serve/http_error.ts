import { PixloomError } from "../errors.ts";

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

/** The client's own faults are explained. The server's may name paths, so they give their code alone. */
export function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  const code = error instanceof PixloomError ? error.code : "unexpected";
  if (["invalid-option", "invalid-image", "unknown-prompt"].includes(code)) {
    return new HttpError(400, code, (error as Error).message);
  }
  if (code === "aborted") return new HttpError(CLIENT_LEFT, code, "The client left.");
  return new HttpError(500, code, "The server could not make the picture. Its log has the cause.");
}

/** In the shape that OpenAI's clients read. */
export function errorResponse({ status, code, message, headers }: HttpError): Response {
  const types: Record<number, string> = { 401: "authentication_error", 429: "rate_limit_error" };
  const type = types[status] ?? (status < 500 ? "invalid_request_error" : "server_error");
  return Response.json({ error: { message, type, param: null, code } }, { status, headers });
}
