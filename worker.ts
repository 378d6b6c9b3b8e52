/**
 * Runs a chain in a Web Worker, behind the usual pipeline interface. `docs/integrations.md` has an example.
 *
 * @module
 */
export { connectChain, type WorkerChain } from "./src/worker/connect.ts";
export type { Endpoint } from "./src/worker/endpoint.ts";
export { exposeChain, type ExposeOptions } from "./src/worker/expose.ts";
