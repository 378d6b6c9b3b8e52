/** The entries of a list that is written as one text: apart by white space, with `_` for a space inside one. */
export const listed = (text: string): string[] => text.trim().split(/\s+/).map((word) => word.replaceAll("_", " "));

/** In lower case, and without the accents of Latin letters. */
export function folded(text: string): string {
  return text.toLowerCase().normalize("NFKD").replace(/(?<=[a-z])[\u0300-\u036f]+/g, "").normalize();
}
