/** Reads a request's layers. A picture among them comes as a `data:` URL: no other address is ever opened. */
import { sizeOfImage } from "../image/codecs.ts";
import { formatOf } from "../image/signatures.ts";
import type { GivenLayer } from "../pipeline/generate_options.ts";
import { fromBase64 } from "../store/bytes.ts";
import { HttpError } from "./http_error.ts";

const DATA_URL = /^data:image\/[\w.+-]+;base64,([A-Za-z\d+/]+={0,2})$/;

/** The pipeline checks all but the pictures, which share `mostPixels`. */
export function layersIn(given: unknown, mostPixels: number): readonly GivenLayer[] | undefined {
  if (!Array.isArray(given)) return given as undefined;
  let pixels = 0;
  return given.map((layer: GivenLayer | undefined, index) => {
    if (layer?.image === undefined) return layer as GivenLayer;
    const base64 = typeof layer.image === "string" ? DATA_URL.exec(layer.image)?.[1] : undefined;
    const image = base64 && base64.length % 4 === 0 ? fromBase64(base64) : undefined;
    if (!image || formatOf(image) === "SVG") {
      const message = `"layers.${index}.image" must be a PNG, JPEG or WebP file as a base64 data: URL.`;
      throw new HttpError(400, "invalid-option", message);
    }
    const { width, height } = sizeOfImage(image);
    pixels += width * height;
    if (pixels <= mostPixels) return { ...layer, image };
    throw new HttpError(413, "too-large", `The pictures of "layers" must have at most ${mostPixels} pixels in all.`);
  });
}
