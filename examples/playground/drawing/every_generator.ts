/** Every generator of the avatars, on each of its kinds of token. */
import { namesFor } from "pixloom";
import type { Settings } from "../chain.ts";
import { create } from "../page/dom.ts";
import type { Methods } from "./methods.ts";

const FAMILY = { family: "avatars", size: 128 } as const;

export class EveryGenerator implements Methods {
  readonly element: HTMLElement = create("div");

  chains(): Settings[] {
    return namesFor("generator", FAMILY).flatMap((generator) => {
      const [quantizer, ...others] = namesFor("quantizer", { ...FAMILY, generator });
      return [quantizer, ...others].map((quantizer) => ({ ...FAMILY, generator, quantizer }));
    });
  }
}
