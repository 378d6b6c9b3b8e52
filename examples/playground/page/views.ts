/** The page shows one view at a time. The others are kept whole, outside the document. */
import { byId, create } from "./dom.ts";
import { hashOf, type Link, readLink } from "./link.ts";

export interface View {
  readonly name: string;
  readonly title: string;
  readonly element: HTMLElement;
  /** What draws its latest pictures again. */
  readonly link?: Link | undefined;
  /** It has come on the screen, by an address that may say what to draw. */
  open?(link: Link): void;
  /** A file was dropped or pasted. */
  take?(file: File): void;
}

let views: readonly View[] = [];
let current: View;

const named = (name: string | undefined): View | undefined => views.find((view) => view.name === name);
const addressOf = ({ name, link }: View): string => hashOf(new Map([["view", name], ...link ?? []]));

/** Keeps the address true to the view on the screen. */
export function updateAddress(): void {
  history.replaceState(null, "", addressOf(current));
}

function follow(): void {
  const link = readLink();
  // Links from before there were views are of icons.
  current = named(link.get("view") ?? (link.has("prompt") ? "stickers" : undefined)) ?? views[0]!;
  link.delete("view");
  byId("view").replaceChildren(current.element);
  for (const tab of byId("tabs").querySelectorAll("a")) {
    tab.ariaCurrent = tab.hash === `#view=${current.name}` ? "page" : null;
  }
  current.open?.(link);
  updateAddress();
}

/** As a click on its tab does, so Back returns. */
export function goTo(name: string): void {
  if (current.name === name) return;
  history.pushState(null, "", `#view=${name}`);
  follow();
}

function give(file: File | undefined): void {
  if (!file) return;
  if (!current.take) goTo(views.findLast(({ take }) => take)!.name);
  current.take!(file);
}

export function setUpViews(all: readonly View[]): void {
  views = all;
  for (const { element } of views) element.remove();
  byId("tabs").append(...views.map(({ name, title }) => create("a", { href: `#view=${name}` }, title)));
  addEventListener("hashchange", follow);
  addEventListener("paste", (event) => give(event.clipboardData?.files[0]));
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop") give(event.dataTransfer.files[0]);
    });
  }
  follow();
}
