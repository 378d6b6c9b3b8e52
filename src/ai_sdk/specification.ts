/** The parts of the AI SDK's image model that Pixloom uses, spelt out so that the SDK is no dependency. */

export type ImageFile = { type: "file"; data: string | Uint8Array } | { type: "url"; url: string };

export interface CallOptions {
  prompt?: string | undefined;
  n: number;
  size?: string | undefined;
  aspectRatio?: string | undefined;
  seed?: number | undefined;
  files?: ImageFile[] | undefined;
  mask?: ImageFile | undefined;
  providerOptions?: Record<string, unknown> | undefined;
  abortSignal?: AbortSignal | undefined;
}

export type Warning = { type: "unsupported"; feature: string; details?: string } | { type: "other"; message: string };

export type Json = null | string | number | boolean | Json[] | { [name: string]: Json };

export interface CallResult {
  images: Uint8Array[];
  warnings: Warning[];
  providerMetadata: { pixloom: { images: Json[] } };
  response: { timestamp: Date; modelId: string; headers: undefined };
  usage: { inputTokens: number; outputTokens: number; totalTokens: number };
}

export interface ImageModel {
  /** Version 7 of the SDK takes this as it takes "v4", and version 6 takes no later one. */
  readonly specificationVersion: "v3";
  readonly provider: string;
  readonly modelId: string;
  readonly maxImagesPerCall: number;
  doGenerate(options: CallOptions): Promise<CallResult>;
}
