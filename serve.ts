/**
 * An HTTP handler that speaks the OpenAI Images format.
 *
 * ```ts
 * import { tokenizer } from "pixloom";
 * import { createHandler } from "pixloom/serve";
 *
 * export default { fetch: createHandler(tokenizer().generator()) };
 * ```
 *
 * @module
 */
export { createHandler, type Handler, type HandlerOptions } from "./src/serve/handler.ts";
export type { Limits } from "./src/serve/requests.ts";
