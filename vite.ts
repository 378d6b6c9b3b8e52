/**
 * A Vite plugin that keeps unused starter models out of a build.
 *
 * @module
 */
export { type BuildPlugin, type LoadableChain, onlyModels } from "./src/vite/plugin.ts";
