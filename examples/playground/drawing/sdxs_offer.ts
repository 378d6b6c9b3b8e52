/** SDXS, for pictures of anything. Nothing is fetched before the visitor has read its size and agreed. */
import { PRETRAINED } from "../../../zoo/pretrained.ts";
import type { Settings } from "../chain.ts";
import { create } from "../page/dom.ts";
import { megabytes } from "../page/messages.ts";
import type { Methods } from "./methods.ts";

interface Adapter {
  readonly features: { has(name: string): boolean };
}

const SDXS = PRETRAINED.find(({ name }) => name.startsWith("SDXS"))!;

export async function gpuAdapter(): Promise<Adapter | null | undefined> {
  const { gpu } = navigator as { gpu?: { requestAdapter(): Promise<Adapter | null> } };
  return await gpu?.requestAdapter().catch(() => null);
}

export class SdxsOffer implements Methods {
  readonly element: HTMLElement;
  readonly isUnavailable: boolean;
  consent: string | undefined = `Download ${megabytes(SDXS.bytes)} and draw`;

  constructor({ features }: Adapter) {
    this.isUnavailable = !features.has("shader-f16");
    const lines = [
      ...this.isUnavailable ? ["This browser’s WebGPU lacks shader-f16, so it cannot run this model."] : [],
      `${SDXS.name} draws 512 px pictures on your GPU. It is a download of ${megabytes(SDXS.bytes)} from Hugging ` +
      `Face, which this browser then keeps, and needs about ${SDXS.memory / 1e9} GB of memory.`,
      ...SDXS.triedWith === "architecture"
        ? ["These weights are untested: Pixloom has run this model only with random ones, so it may fail."]
        : [],
      `Its licence is ${SDXS.licence}. Nothing filters its prompts or pictures.`,
    ];
    this.element = create("div", { className: "offer" }, ...lines.map((line) => create("p", {}, line)));
  }

  chains(): Settings[] {
    return [{ generator: "diffusion", source: SDXS.source, device: "webgpu" }];
  }

  onDrawn(): void {
    this.consent = undefined;
  }
}
