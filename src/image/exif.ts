/** The EXIF orientation of PNG and WebP files. `image-size` reads it from JPEG files alone. */

const ORIENTATION_TAG = 0x0112;

function exifChunk(bytes: Uint8Array, format: "png" | "webp"): DataView | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const png = format === "png";
  for (let start = png ? 8 : 12; start + 8 <= bytes.length;) {
    const type = String.fromCharCode(...bytes.subarray(png ? start + 4 : start).subarray(0, 4));
    const length = png ? view.getUint32(start) : view.getUint32(start + 4, true);
    if (type.toUpperCase() === "EXIF") {
      // Some writers keep JPEG's "Exif\0\0" before the TIFF header.
      return new DataView(bytes.buffer, bytes.byteOffset + start + (bytes[start + 8] === 0x45 ? 14 : 8));
    }
    start += 8 + length + (png ? 4 : length % 2);
  }
}

export function exifOrientation(bytes: Uint8Array, format: "png" | "webp"): number {
  try {
    const tiff = exifChunk(bytes, format);
    if (!tiff) return 1;
    const little = tiff.getUint8(0) === 0x49;
    const directory = tiff.getUint32(4, little);
    for (let entry = 0; entry < tiff.getUint16(directory, little); entry++) {
      const start = directory + 2 + 12 * entry;
      if (tiff.getUint16(start, little) === ORIENTATION_TAG) return tiff.getUint16(start + 8, little);
    }
  } catch {
    // Broken metadata does not spoil the pixels.
  }
  return 1;
}
