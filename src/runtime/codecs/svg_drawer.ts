import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { messageOf } from "../../errors.ts";
import type { SvgDrawer } from "../../image/codec_registry.ts";

/** On the caller's thread. */
export async function svgDrawer(module: WebAssembly.Module): Promise<SvgDrawer> {
  await initWasm(module).catch((error: unknown) => {
    // The app may use resvg too.
    if (!/already initialized/i.test(messageOf(error))) throw error;
  });
  return (svg) => {
    const tree = new Resvg(svg);
    try {
      const drawn = tree.render();
      const pixels = { width: drawn.width, height: drawn.height, data: new Uint8ClampedArray(drawn.pixels) };
      drawn.free();
      return pixels;
    } finally {
      tree.free();
    }
  };
}
