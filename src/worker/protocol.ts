/** What the two threads say to each other. Whatever a call leaves in the worker is known by that call's id. */
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";

export type PipelineMethod =
  | "read"
  | "latents"
  | "encode"
  | "decode"
  | "features"
  | "search"
  | "quantize"
  | "dequantize"
  | "generate"
  | "stream"
  | "suggest"
  | "enlarge"
  | "edit"
  | "invert"
  | "dispose";

/** Whether the worker waits for each callback to return. */
export const AWAITED = { onProgress: false, onWarning: false, onDownload: true, onPreview: true } as const;
export type CallbackName = keyof typeof AWAITED;

export interface Call {
  readonly method: "load" | PipelineMethod;
  /** The id of the `load` that made the pipeline. */
  readonly pipeline?: number;
  /** The arguments before the options. */
  readonly inputs: readonly unknown[];
  /** Without the signal and the callbacks. */
  readonly options: unknown;
}

export type ToWorker =
  | { readonly type: "hello" }
  | { readonly type: "call"; readonly id: number; readonly call: Call; readonly callbacks: readonly CallbackName[] }
  /** An awaited callback has returned. */
  | { readonly type: "resume"; readonly id: number }
  /** Stops a call, and frees what it has made. */
  | { readonly type: "release"; readonly id: number };

export type FromWorker =
  | { readonly type: "ready" }
  | { readonly type: "callback"; readonly id: number; readonly name: CallbackName; readonly value: unknown }
  | { readonly type: "status"; readonly id: number; readonly status: Status }
  | { readonly type: "result"; readonly id: number; readonly value: unknown }
  | { readonly type: "error"; readonly id: number; readonly value: unknown };

/** What changes when a device is lost. */
export type Status = Pick<AnyGeneratorPipeline, "backend" | "fallbacks">;

/** The properties of a loaded pipeline. */
export interface Description extends Status, Pick<AnyGeneratorPipeline, "models"> {
  readonly quantizer: Pick<Quantizer, "name" | "codebookId" | "bits" | "codebookSize"> | undefined;
  readonly generator: Pick<AnyGeneratorPipeline, "size" | "vocabulary" | "styles"> | undefined;
}
