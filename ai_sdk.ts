/**
 * An image model for the Vercel AI SDK's `generateImage`. `docs/integrations.md` has an example.
 *
 * @module
 */
export { imageModel, type ImageModelOptions, type PixloomImageModel } from "./src/ai_sdk/image_model.ts";
export type { PixloomProviderOptions } from "./src/ai_sdk/call_options.ts";
