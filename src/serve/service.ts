import type { Chains } from "./chains.ts";
import type { HostedFiles } from "./hosted_files.ts";
import type { HttpError } from "./http_error.ts";
import type { Queue } from "./queue.ts";
import type { Limits, RequestReader } from "./requests.ts";

/** What the routes of one handler share. */
export interface Service {
  readonly chains: Chains;
  readonly queue: Queue;
  readonly read: RequestReader;
  readonly limits: Limits;
  /** Whether a token guards the routes. */
  readonly guarded: boolean;
  /** Where answers link to pictures, and do not hold them. */
  readonly hosting: { readonly files: HostedFiles; folder(request: Request): string } | undefined;
  /** What to tell a client of an error. Those that are the server's own are logged. */
  explain(error: unknown): HttpError;
}
