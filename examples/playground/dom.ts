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
