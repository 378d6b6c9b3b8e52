import type { Picture, Pixels } from "pixloom";

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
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

/** Points a link or an image at a file, and frees the one before it. */
export function attach(element: HTMLElement, attribute: "href" | "src", file: Blob | undefined): void {
  URL.revokeObjectURL(element.getAttribute(attribute) ?? "");
  if (file) element.setAttribute(attribute, URL.createObjectURL(file));
  else element.removeAttribute(attribute);
}
