import type { Graph } from "./graph.ts";

/** One model's files, by the roles that its manifest gives them. */
export interface ModelFiles {
  readonly has: (role: string) => boolean;
  readonly graph: (role: string) => Graph;
  readonly json: (role: string) => Promise<unknown>;
  readonly text: (role: string) => Promise<string>;
  /** For a prompt encoder: one file of another starter model. Nothing of that model is fetched before this is called. */
  readonly starterJson?: (id: string, role: string, signal?: AbortSignal) => Promise<unknown>;
}
