/** A judge measures fairly only a model that learnt from the same pictures. */
import { familyOf, MODEL_IDS } from "../../zoo/starters.ts";
import { quote } from "../errors.ts";
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import type { Judge } from "./judge.ts";

const isStarter = (id: string): boolean => (MODEL_IDS as readonly string[]).includes(id);

function reasonOf({ manifest, vocabulary }: Judge, pipeline: AnyGeneratorPipeline, id: string): string | undefined {
  if (isStarter(manifest.id) && !isStarter(id)) return `it knows only the starter ${familyOf(manifest.id) ?? "emoji"}`;
  const { size } = manifest.shapes;
  if (pipeline.size.width !== size || pipeline.size.height !== size) return `pictures are scaled to its ${size} px`;
  const words = new Set(vocabulary);
  const isSame = pipeline.vocabulary.length === words.size && pipeline.vocabulary.every((word) => words.has(word));
  return isSame ? undefined : "the two learnt different words";
}

/** A warning, or nothing where the judge fits. */
export function misfitOf(judge: Judge, pipeline: AnyGeneratorPipeline): string | undefined {
  const { id } = pipeline.models.findLast(({ kind }) => kind === "generator") ?? { id: "your generator" };
  const reason = reasonOf(judge, pipeline, id);
  return reason && `The judge ${quote(judge.manifest.id)} does not fit ${quote(id)}: ${reason}. Only calls and times ` +
      "can be trusted. Give a judge that was trained on the model's own pictures.";
}
