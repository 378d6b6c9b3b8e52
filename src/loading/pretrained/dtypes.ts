/** The precisions in which repositories offer a graph, under transformers.js's names. */
export const DTYPE_SUFFIXES = {
  fp32: "",
  fp16: "_fp16",
  q8: "_quantized",
  int8: "_int8",
  uint8: "_uint8",
  q4: "_q4",
  q4f16: "_q4f16",
  bnb4: "_bnb4",
} as const;

export type Dtype = keyof typeof DTYPE_SUFFIXES;
/** One for the largest graph, which the others follow; or one for each graph that is named. */
export type DtypeChoice = Dtype | Readonly<Record<string, Dtype>>;

export const DTYPES = Object.keys(DTYPE_SUFFIXES) as readonly Dtype[];
