/** What tells one drawing view from another: the chains that it draws with, and their controls. */
import type { Settings } from "../chain.ts";
import type { Link } from "../page/link.ts";

export interface Methods {
  readonly element: HTMLElement;
  /** The words on the button that starts. With them, nothing starts until it is pressed. */
  readonly consent?: string | undefined;
  /** Nothing can be drawn in this browser. */
  readonly isUnavailable?: boolean;
  /** Each draws the prompt once. */
  chains(): Settings[];
  /** What is missing or does not fit gets its default. */
  restore?(link: Link): void;
  /** What `restore` takes to draw with these chains. */
  linkTo?(chains: readonly Settings[]): Link;
  /** Whether this chain's pictures have relatives that differ visibly. */
  varies?(chain: Settings): boolean;
  onDrawn?(): void;
}
