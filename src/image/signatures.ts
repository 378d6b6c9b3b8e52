// deno-lint-ignore-file no-control-regex
/** Tells picture formats by their first bytes. */
import { textAt } from "./binary.ts";

/** An SVG file may begin with a licence. */
const SIGNATURE_BYTES = 4096;

const SIGNATURES = {
  "PNG": /^\x89PNG\r\n\x1a\n/,
  "JPEG": /^\xff\xd8/,
  "WebP": /^RIFF....WEBP/s,
  "GIF": /^GIF8[79]a/,
  "BMP": /^BM.{12}[\x0c-\x7c]\0\0\0/s,
  "TIFF": /^(II[*+]\0|MM\0[*+])/,
  "ICO": /^\0\0\x01\0[^\0]\0/,
  "AVIF": /^....ftyp(....){0,8}avi[fs]/s,
  "HEIC": /^....ftyp(hei[cmsx]|hev[cmsx]|m[is]f1)/s,
  "SVG": /^(\xef\xbb\xbf)?\s*(?=<)(?!<!doctype html|<html).*<((\w{1,20}:)?svg|!doctype svg)\b/is,
  "JPEG XL": /^(\xff\x0a|\0\0\0\x0cJXL )/,
  "JPEG 2000": /^(\xff\x4f\xff\x51|\0\0\0\x0cjP {2})/,
  "PSD": /^8BPS/,
  "PDF": /^%PDF-/,
  "ICNS": /^icns/,
  "DDS": /^DDS \x7c/,
  "PNM": /^P[1-7]\s+[\d#W]/,
};

export type FormatName = keyof typeof SIGNATURES;

export function formatOf(file: Uint8Array): FormatName | undefined {
  const start = textAt(file, 0, SIGNATURE_BYTES);
  return (Object.keys(SIGNATURES) as FormatName[]).find((name) => SIGNATURES[name].test(start));
}
