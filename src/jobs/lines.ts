/** A list's text, and its lines. */
import { decodeText } from "../decode_text.ts";
import { type Form, invalidJobs, type Row } from "./form.ts";

export const LINE_END = /\r*\n|[\r\f\u0085\u2028\u2029]/;
/** But not "#1 fan", a colour such as "#ff0000", or the keycap emoji. */
const COMMENT = /^#(?![\d\ufe0f\u20e3]|([\da-f]{3}){1,2}\b)/i;
const RULE = /^([-*_=] ?){3,}$/;
/** A Markdown code block around the whole list, as it is copied from a chat. Its line breaks are kept. */
const FENCED = /^(\s*)```[\w-]*(\r?\n[^]*\n)```\s*$/;
/** A bullet or a number, a tick box, or both. */
const ITEM_MARK = /^(([-*+–—•◦▪‣·●○\uf0b7]|\d{1,5}[.)]|\(\d{1,5}\))\s+)?((\[[ x]\]|[☐☑☒])\s+)?/i;

/** Bytes 128 to 159. Some versions of Node decode them as Latin-1. */
const WINDOWS_1252 = "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";
/** What other scripts, Mac Roman, DOS's code pages and damaged UTF-8 look like when they are read as Windows-1252. */
const NOT_WESTERN = /[À-ÿ]{3}|\P{ASCII}{4}|[Â-Å][\u00a0-¿]|\p{Ll}[ŠŒŽŸÀ-ÖØ-Þ]|\p{L}[‚ƒ„†‡ˆ‰‹˜¤]|\p{L}[•–—¡-¦¨-³]\p{L}/u;

function decoded(bytes: Uint8Array): string {
  const text = decodeText(bytes);
  if (!text.includes("\ufffd") || bytes.includes(0)) return text;
  const western = Array.from(bytes, (byte) => WINDOWS_1252[byte - 128] ?? String.fromCharCode(byte)).join("");
  return NOT_WESTERN.test(western) || /[^\p{ASCII}\ufffd]/u.test(text) ? text : western;
}

export function textOf(list: Uint8Array | string, fileName: string): string {
  // Old Windows tools end a file with Ctrl-Z, and files that were joined keep their byte-order marks.
  const text = (typeof list === "string" ? list : decoded(list)).replace(/^\ufeff+|\cZ\s*$(?![^])/gm, "");
  if (text.startsWith("{\\rtf")) throw invalidJobs(fileName, "it is rich text. Save it as plain text.");
  if (text.startsWith("PK\x03\x04")) {
    throw invalidJobs(fileName, "it is a workbook or a document. Save it as CSV or text.");
  }
  const line = text.split(LINE_END).findIndex((each) => /\ufffd|(?![\t\v])\p{Cc}/u.test(each));
  if (line < 0) return text.replace(FENCED, "$1$2");
  throw invalidJobs(
    `${fileName}, line ${line + 1}`,
    "this is not UTF-8, UTF-16 or Windows-1252 text, or holds control codes. Save the list as UTF-8.",
  );
}

/** Without blank lines and comments. */
export function linesOf(text: string, fileName: string, isLiteral?: Form["isLiteral"]): Row<string>[] {
  return text.split(LINE_END).map((line, index) => ({ place: `${fileName}, line ${index + 1}`, fields: line.trim() }))
    .filter(({ fields }) => /[^\s\u200b]/.test(fields) && (!COMMENT.test(fields) || isLiteral?.(fields)));
}

/** A job to a line, as a note app saves a list. */
export function plainRows(text: string, fileName: string, { isLiteral }: Form): Row<string>[] {
  return linesOf(text, fileName, isLiteral).filter(({ fields }) => !RULE.test(fields) && !/^[-*•]$/.test(fields))
    .map(({ place, fields }) => {
      const item = fields.replace(ITEM_MARK, "");
      return { place, fields: item !== fields && isLiteral?.(fields) ? fields : item };
    });
}
