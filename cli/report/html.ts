/** Markup in which every inserted value is escaped, unless it is markup itself. */
export class Html {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

type Value = Html | string | number | readonly Value[];

function render(value: Value): string {
  if (value instanceof Html) return value.text;
  if (typeof value === "object") return value.map(render).join("");
  return String(value).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Not called `html`, because the formatter would then rewrite the templates. */
export function markup(parts: TemplateStringsArray, ...values: Value[]): Html {
  return new Html(parts.reduce((text, part, index) => text + render(values[index - 1]!) + part));
}

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2030; max-width: 1120px; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2rem } h3, figcaption { overflow-wrap: anywhere }
.scroll { overflow-x: auto } table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .3rem .8rem; text-align: right; border-bottom: 1px solid #dde } tr > :first-child { text-align: left }
.warning { background: #fff6df; border-left: 4px solid #e0a400; padding: .5rem .8rem }
.row { display: flex; flex-wrap: wrap; gap: 14px } figure { margin: 0 } figcaption { font-size: 13px; max-width: 192px }
img { width: 192px; image-rendering: pixelated; display: block; background: #fff; outline: 1px solid #dde }
.small img, .small figcaption { width: 120px }
svg { width: 540px; max-width: 100%; font-size: 12px }
@media (max-width: 48rem) {
  tr:first-child { display: none } tr { display: block; padding: .5rem 0; border-bottom: 1px solid #dde }
  table { width: 100% } td { display: flex; justify-content: space-between; gap: 1rem; padding: 0; border: 0 }
  td:first-child { font-weight: 600; overflow-wrap: anywhere } td + td::before { content: attr(data-name); color: #556 }
}`;

/** A page that needs no other file, and may load none. */
export function page(title: string, body: Html): string {
  return markup`<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${title}</title><style>${new Html(STYLE)}</style>
<h1>${title}</h1>
${body}
</html>
`.text;
}

export function htmlTable([head = [], ...rows]: readonly (readonly string[])[]): Html {
  // On a phone each row becomes a list, in which a cell shows its column's name.
  const cellOf = (cell: string, column: number): Html => markup`<td data-name="${head[column] ?? ""}">${cell}</td>`;
  const lines = rows.map((row) => markup`<tr>${row.map(cellOf)}</tr>`);
  return markup`<div class="scroll"><table><tr>${
    head.map((cell) => markup`<th>${cell}</th>`)
  }</tr>${lines}</table></div>`;
}
