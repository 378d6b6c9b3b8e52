/** Hex codes, `rgb()` and `hsl()`. They are no words, so whatever rewrites a prompt leaves them whole. */
export const COLOUR_CODE: RegExp = /\b(?:rgb|hsl)a?\([^()]{1,60}\)|(?<![\w&])#[\da-f]{3,8}\b/gi;

export const withoutColourCodes = (text: string): string => text.replace(COLOUR_CODE, " ");

export const hasLetters = (text: string): boolean => /\p{L}/u.test(withoutColourCodes(text));
