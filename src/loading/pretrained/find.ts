/** Finds a model that may have no manifest, and writes one from its own configuration. */
import type { Manifest } from "../../catalog/manifest.ts";
import { hasCode, PixloomError } from "../../errors.ts";
import type { Host } from "../../runtime/host.ts";
import type { ModelSource } from "../../store/source.ts";
import type { Store } from "../../store/store.ts";
import { isDiffusion } from "./diffusion_files.ts";
import { describeDiffusion } from "./diffusion_layout.ts";
import type { DtypeChoice } from "./dtypes.ts";
import { describeJanus } from "./janus_layout.ts";
import { folderRepository, hubRepository, type Repository } from "./repository.ts";

interface Found {
  readonly source: ModelSource;
  readonly manifest: Manifest;
  /** The tokenizer in the same repository. */
  readonly base?: Found | undefined;
}

interface Search {
  readonly host: Host;
  readonly store: Store<Manifest>;
  readonly options: { readonly dtype?: DtypeChoice | undefined; readonly signal?: AbortSignal | undefined };
  /** Without a generator, the tokenizer alone will do. */
  readonly generates?: boolean;
}

/** Rises when the same repository would be described otherwise, so that cached descriptions are written again. */
const EDITION = 3;

/** Each half of a repository has its own record in the cache, for each choice of files. */
function partOf(source: ModelSource, half: "tokenizer" | "generator", dtype: DtypeChoice | undefined): ModelSource {
  const choice = typeof dtype === "object" ? Object.entries(dtype).sort().join(" ") : half === "generator" && dtype;
  return { ...source, part: `${half} ${choice || ""}`, edition: EDITION };
}

async function describe(repository: Repository, dtype: DtypeChoice | undefined): Promise<Found | undefined> {
  const layout = isDiffusion(repository.files)
    ? describeDiffusion
    : repository.files.includes("config.json") && describeJanus;
  if (!layout) return undefined;
  const { tokenizer, generator } = await layout(repository, dtype);
  const base = { source: partOf(repository.source, "tokenizer", dtype), manifest: tokenizer };
  return { source: partOf(repository.source, "generator", dtype), manifest: generator, base };
}

async function fromCache(source: ModelSource, { store, options, generates }: Search): Promise<Found | undefined> {
  const [base, generator] = await Promise.all((["tokenizer", "generator"] as const).map(async (half) => {
    const record = await store.record(partOf(source, half, options.dtype));
    if (!record?.commit) return undefined;
    const { commit, edition, manifest } = record;
    return { source: { ...partOf(source.hub!.at(commit), half, options.dtype), edition }, manifest };
  }));
  const isWhole = generator && generator.source.commit === base?.source.commit;
  return isWhole ? { ...generator, base } : generates === false ? base : undefined;
}

/** `withManifest` is tried first, unless the cache knows that the repository has none. */
export async function findAnyModel(
  source: ModelSource,
  search: Search,
  withManifest: () => Promise<Found>,
): Promise<Found> {
  const { signal, dtype } = search.options;
  const cached = source.hub && await fromCache(source, search);
  const isCurrent = (commit?: string): boolean => cached?.source.edition === EDITION && cached.source.commit === commit;
  // A commit never changes, so the hub need not be asked about it again.
  if (cached && isCurrent(source.hub.revision)) return cached;
  let cause: unknown;
  try {
    if (!cached) return await withManifest();
  } catch (error) {
    if (!hasCode(error, "not-found")) throw error;
    cause = error;
  }
  let repository: Repository;
  try {
    repository = source.hub
      ? await hubRepository(source, search.store, { signal, ...cached && { retries: 0, stallMilliseconds: 5000 } })
      : await folderRepository(source, search, signal);
  } catch (error) {
    if (cached && search.store.mayUseCacheAfter(error, source)) return cached;
    throw hasCode(error, "not-found") && !source.hub ? cause ?? error : error;
  }
  if (cached && isCurrent(repository.source.commit)) return cached;
  const found = await describe(repository, dtype);
  if (found) return found;
  if (repository.files.length === 0 && cause) throw cause;
  const message = `${source.reference} has no model.json, and is neither Janus nor Stable Diffusion as ONNX.`;
  throw new PixloomError("not-found", `${message} PyTorch checkpoints need zoo/recipes/convert.`, { cause });
}
