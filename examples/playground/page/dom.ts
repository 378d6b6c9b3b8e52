import type { Picture, Pixels } from "pixloom";

/** Noted at the start, since a view leaves the document while another is shown. */
const PAGE = new Map([...document.querySelectorAll("[id]")].map((element) => [element.id, element]));

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return PAGE.get(id) as Kind;
}

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** One that does not submit its form. */
export function button(text: string, onclick: () => unknown, more: Partial<HTMLButtonElement> = {}): HTMLButtonElement {
  return create("button", { type: "button", onclick, ...more }, text);
}

export function reveal(element: HTMLElement): void {
  element.scrollIntoView({ block: "nearest" });
}

/** The first click of two may move the page. The second is then not meant for whatever has come under it. */
export function ignoreStrayClicks(): void {
  let last: EventTarget | null = null;
  addEventListener("click", (event) => {
    if (event.detail < 2) last = event.target;
    else if (event.target !== last) {
      event.preventDefault();
      event.stopPropagation();
    }
  }, true);
}

/** Calls `take` with each file that is chosen, even the same one twice. */
export function onFile(chooser: HTMLInputElement, take: (file: File) => void): void {
  chooser.addEventListener("change", () => {
    const file = chooser.files?.[0];
    chooser.value = "";
    if (file) take(file);
  });
}

export function paint(canvas: HTMLCanvasElement, { width, height, data }: Pixels): void {
  Object.assign(canvas, { width, height }).getContext("2d")!.putImageData(new ImageData(data, width, height), 0, 0);
  canvas.classList.toggle("blocky", width <= 32);
}

/** The browser scales a large picture without blocking the page. */
export async function shrunk(picture: Pixels, largestSide: number): Promise<Pixels> {
  const factor = largestSide / Math.max(picture.width, picture.height);
  if (factor >= 1) return picture;
  const resizeWidth = Math.max(1, Math.round(factor * picture.width));
  const resizeHeight = Math.max(1, Math.round(factor * picture.height));
  const whole = new ImageData(picture.data, picture.width, picture.height);
  const context = new OffscreenCanvas(resizeWidth, resizeHeight).getContext("2d")!;
  context.drawImage(await createImageBitmap(whole, { resizeWidth, resizeHeight, resizeQuality: "high" }), 0, 0);
  const { width, height, data } = context.getImageData(0, 0, resizeWidth, resizeHeight);
  return { width, height, data };
}

/** A canvas encodes a photo without blocking the page, but rounds the colours of an icon's soft edges. */
export function pngOf(picture: Picture): Promise<Blob> {
  if (picture.width * picture.height <= 256 ** 2) return picture.blob();
  const canvas = create("canvas");
  paint(canvas, picture);
  return new Promise((resolve) => canvas.toBlob((png) => resolve(png ?? picture.blob())));
}

export function download(file: Blob, name: string): void {
  const href = URL.createObjectURL(file);
  create("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
