/** The codecs of Cloudflare Workers. A Worker's size is limited, so it holds only those that it imports. */
import { PixloomError } from "../../errors.ts";
import { type CodecLoader, type Codecs, type CodecTable, registerCodecs } from "../../image/codec_registry.ts";
import { DECODERS } from "./workerd/decoders.js";

/** The modules behind `pixloom/codecs/*` fill this in. */
export const ADDED: { [Name in keyof Codecs]?: CodecTable[Name] } = {};

function leftOut(what: string, subpath: string): () => Promise<never> {
  const message = `This Worker's bundle has no ${what}. Add \`import "pixloom/codecs/${subpath}";\` to its code.`;
  return () => Promise.reject(new PixloomError("invalid-option", message));
}

export const loadCodec: CodecLoader = registerCodecs(() =>
  Promise.resolve({
    png: () => Promise.resolve(DECODERS.png),
    jpeg: () => Promise.resolve(DECODERS.jpeg),
    webp: () => Promise.resolve(DECODERS.webp),
    cmyk: () => Promise.resolve(DECODERS.cmyk),
    avif: leftOut("AVIF decoder", "avif"),
    svg: leftOut("SVG reader", "svg"),
    jpegEncoder: leftOut("JPEG encoder", "jpeg"),
    webpEncoder: leftOut("WebP encoder", "webp"),
    ...ADDED,
  })
);
