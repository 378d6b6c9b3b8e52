/** UTF-16 shows by its byte-order mark, or by the zero half of its Latin letters. All else is read as UTF-8. */
function encodingOf(bytes: Uint8Array): string {
  const mark = bytes[0]! << 8 | bytes[1]!;
  if (mark === 0xfffe || mark === 0xfeff) return mark === 0xfffe ? "utf-16le" : "utf-16be";
  const lean = bytes.subarray(0, 4096).reduce((sum, byte, index) => sum + (byte === 0 ? index % 2 || -1 : 0), 0);
  return Math.abs(lean) < 2 ? "utf-8" : lean > 0 ? "utf-16le" : "utf-16be";
}

/** Reads a file that a person may have saved. Bytes that are not text become U+FFFD. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}
