/** Jest runs code in a sandbox with typed arrays of its own, while the addon takes and gives those of the process. */
import { runInThisContext } from "node:vm";
import { inRealm } from "../../typed_arrays.ts";
import type { Addon } from "./native_gpu.ts";

/** In a sandbox, the addon as the process would load it, with tensors that take the sandbox's arrays. */
export function addonOutsideSandbox(): Addon | undefined {
  const outside = runInThisContext("globalThis");
  if (outside.Float32Array === Float32Array) return undefined;
  const addon: Addon = outside.process.getBuiltinModule("node:module").createRequire(import.meta.url)(
    "onnxruntime-node",
  );
  const moved = (value: unknown): unknown => inRealm(value, outside);
  const Tensor = new Proxy(addon.Tensor, { construct: (target, given) => Reflect.construct(target, given.map(moved)) });
  return { ...addon, Tensor };
}
