/** Who may call: the bearer token, and the origins that browsers may call from. */
import { sha256Hex } from "../math/hash.ts";
import { HttpError } from "./http_error.ts";

export type Cors = boolean | readonly string[];

export function requireToken(request: Request, token: string | undefined): void {
  if (token === undefined) return;
  const given = /^Bearer +(.*)$/i.exec(request.headers.get("authorization") ?? "")?.[1] ?? "";
  // Comparing hashes tells a timing attack nothing about the token.
  if (sha256Hex(given) === sha256Hex(token)) return;
  const message = "Send this server's token as `Authorization: Bearer TOKEN`.";
  throw new HttpError(401, "unauthorized", message, { "www-authenticate": "Bearer" });
}

export function corsHeaders({ headers, method }: Request, cors: Cors): Record<string, string> {
  if (cors === false) return {};
  const origin = headers.get("origin") ?? "";
  const vary: Record<string, string> = cors === true ? {} : { vary: "origin" };
  if (cors !== true && !cors.includes(origin)) return vary;
  return {
    ...vary,
    "access-control-allow-origin": cors === true ? "*" : origin,
    "access-control-expose-headers":
      "etag, retry-after, x-should-retry, x-pixloom-seed, x-pixloom-understood, x-pixloom-unknown-words",
    ...method === "OPTIONS" && {
      "access-control-allow-methods": "GET, HEAD, POST",
      // OpenAI's client adds headers of its own.
      "access-control-allow-headers": headers.get("access-control-request-headers") ?? "authorization, content-type",
      "access-control-max-age": "86400",
    },
  };
}
