/** Progress bars and picture previews. Both go to stderr, and only to a terminal. */
import process from "node:process";
import type { Pixels, Progress } from "../../mod.ts";
import { formatBytes } from "../../src/store/progress.ts";

const BAR_WIDTH = 24;
const QUIET_MILLISECONDS = 200;
const CLEAR_LINE = "\r\x1b[K";
const RESET = "\x1b[0m";

/** Keeps file names and manifests from sending commands to the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, "\ufffd");
}

/** Runs `work` under a bar that appears only if the work lasts, and is gone afterwards. */
export async function withProgress<T>(work: (onProgress: (progress: Progress) => void) => Promise<T>): Promise<T> {
  const shown = process.stderr.isTTY && process.env.TERM !== "dumb";
  let nextDraw = performance.now() + QUIET_MILLISECONDS;
  try {
    return await work(({ stage, done, total }) => {
      if (!shown || performance.now() < nextDraw) return;
      nextDraw = performance.now() + 50;
      const bar = "█".repeat(Math.round(BAR_WIDTH * done / total)).padEnd(BAR_WIDTH, "░");
      const amount = stage === "download" ? ` of ${formatBytes(total)}` : "";
      process.stderr.write(`${CLEAR_LINE}${stage} ${bar} ${Math.floor(100 * done / total)}%${amount}`);
    });
  } finally {
    if (shown) process.stderr.write(CLEAR_LINE);
  }
}

export function table(rows: readonly string[][]): string[] {
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  return rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column]!)).join("  ").trimEnd());
}

/** Two pixels to a character cell, in 24-bit or 256 colours. Transparent pixels keep the terminal's background. */
export function drawPicture({ width, height, data }: Pixels, columns: number, trueColour: boolean): string[] {
  const stage = Math.max(1, width / columns, height / columns);
  const colour = (column: number, row: number): string | undefined => {
    const offset = 4 * (Math.floor(row * stage) * width + Math.floor(column * stage));
    if ((data[offset + 3] ?? 0) < 128) return undefined;
    const rgb = [...data.subarray(offset, offset + 3)];
    if (trueColour) return `2;${rgb.join(";")}`;
    return `5;${16 + rgb.reduce((index, value) => 6 * index + Math.max(0, Math.round((value - 55) / 40)), 0)}`;
  };
  return Array.from(
    { length: Math.ceil(height / stage / 2) },
    (_, line) =>
      Array.from({ length: Math.max(1, Math.floor(width / stage)) }, (_, column) => {
        const top = colour(column, 2 * line);
        const bottom = colour(column, 2 * line + 1);
        if (top && bottom) return `\x1b[38;${top};48;${bottom}m▀${RESET}`;
        return top || bottom ? `\x1b[38;${top ?? bottom}m${top ? "▀" : "▄"}${RESET}` : " ";
      }).join(""),
  );
}

/** Shows as many pictures as fit side by side. */
export function preview(pictures: readonly Pixels[]): void {
  const { stderr, env } = process;
  if (!stderr.isTTY || env.NO_COLOR || env.TERM === "dumb") return;
  const room = stderr.columns || 80;
  const columns = Math.min(64, room, pictures[0]!.width);
  const drawn = pictures.slice(0, Math.max(1, Math.floor(room / (columns + 2))))
    .map((picture) => drawPicture(picture, columns, /truecolor|24bit/.test(env.COLORTERM ?? "")));
  stderr.write(drawn[0]!.map((_, line) => `${drawn.map((lines) => lines[line]).join("  ")}\n`).join(""));
}
