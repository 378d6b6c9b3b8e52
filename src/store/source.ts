/** Works out where a model's files are from what the user wrote. */
import { BUNDLED } from "../../zoo/bundled.ts";
import { MODEL_IDS, type ModelId } from "../../zoo/starters.ts";
import { PixloomError, quote } from "../errors.ts";
import type { Host } from "../runtime/host.ts";
import { describeUrl } from "./describe_url.ts";
import type { Access } from "./download.ts";
import { type FileEntry, MANIFEST_NAME } from "./manifest.ts";

export interface HubOptions {
  /** Is sent to the hub alone, never to where it redirects. Defaults to `HF_TOKEN` or the saved token; "" is none. */
  token?: string | undefined;
  /** Stands in for `https://huggingface.co`. Defaults to `HF_ENDPOINT`. */
  mirror?: string | URL | undefined;
}

export interface SourceOptions {
  hub?: HubOptions | undefined;
  /** A copy of the package's `zoo/models` folder, for hosts where the package's own cannot be reached. */
  zoo?: string | URL | undefined;
}

export interface ModelSource {
  /** What `.model()` takes to find it again. Holds no secret. */
  readonly reference: string;
  readonly access?: Access | undefined;
  /** Known beforehand for the starter models. */
  readonly manifest?: FileEntry;
  /** Of a repository on the hub. `folder` is empty or ends in a slash. */
  readonly hub?: {
    readonly listing: URL;
    readonly name: string;
    readonly folder: string;
    readonly revision: string;
    tree(commit: string): URL;
    at(commit: string): ModelSource;
  };
  /** The one that `url` is fixed to. */
  readonly commit?: string | undefined;
  /** Of the rules by which its manifest was written, where the repository has none. */
  readonly edition?: number | undefined;
  /** Tells apart the models that one repository gives. */
  readonly part?: string;
  url(name: string): URL;
}

const HUB = "https://huggingface.co";
const HUB_REFERENCE = /^hf:(\w[\w.-]*\/\w[\w.-]*)((?:\/\w[\w.-]*)*)(?:@(\w[\w./-]*))?$/;

export function isZooId(reference: unknown): reference is ModelId {
  return MODEL_IDS.includes(reference as ModelId);
}

export function toUrl(reference: string | URL, host: Host): URL {
  if (reference instanceof URL) return reference;
  if (!/^(https?|file|data|blob):/i.test(reference)) return host.locate(reference);
  if (URL.canParse(reference)) return new URL(reference);
  throw new PixloomError("invalid-option", `${quote(reference)} is not a valid URL.`);
}

/** Keeps the query, which may be a signature for the whole folder. */
export function inFolder(folder: URL, name: string): URL {
  const url = new URL(folder);
  url.pathname = `${folder.pathname.replace(/\/(model\.json)?$/, "")}/${name}`;
  return url;
}

function hubSource(reference: string, site: URL, access: Access): ModelSource {
  const [, repository, folder = "", revision = "main"] = HUB_REFERENCE.exec(reference) ?? [];
  if (!repository) {
    throw new PixloomError("invalid-option", `${quote(reference)} is not of the form "hf:owner/repo@revision".`);
  }
  const listing = inFolder(site, `api/models/${repository}/revision/${encodeURIComponent(revision)}`);
  listing.searchParams.set("blobs", "true");
  const tree = (commit: string): URL => {
    const url = inFolder(site, `api/models/${repository}/tree/${commit}`);
    url.searchParams.set("recursive", "true");
    return url;
  };
  const name = repository.split("/")[1]! + folder;
  const at = (commit?: string): ModelSource => ({
    reference: `hf:${repository}${folder}@${revision}`,
    access,
    commit,
    hub: { listing, name, folder: folder && `${folder.slice(1)}/`, revision, tree, at },
    url: (name) => inFolder(site, `${repository}/resolve/${encodeURIComponent(commit ?? revision)}${folder}/${name}`),
  });
  return at();
}

function hubAccess(host: Host, { mirror, token }: HubOptions = {}): [URL, Access] {
  const { mirror: usual = HUB, token: saved, ...access } = host.hubEnvironment?.() ?? {};
  const site = toUrl(mirror ?? usual, host);
  // The user's own token is for the hub that they chose, and not for a mirror that a program names.
  const implicit = token === undefined && site.origin === toUrl(usual, host).origin ? saved : undefined;
  if (implicit && !/^[!-~]+$/.test(implicit)) {
    throw new PixloomError("invalid-option", "HF_TOKEN, or the saved token, holds a character that no token has.");
  }
  return [site, { ...access, token: token ?? implicit }];
}

function leftOut(id: ModelId): never {
  throw new PixloomError("not-found", `The build left out the model "${id}". Add it, or its chain, to onlyModels().`);
}

/** A Cloudflare Worker has no `import.meta.url`, and nor has a bundle that is not a module. */
function bundledUrls(urls: () => Record<string, URL>): Record<string, URL> {
  try {
    return urls();
  } catch (cause) {
    const advice = "Serve a copy of pixloom/dist/zoo/models, and name it with load({ zoo }).";
    throw new PixloomError("not-found", `This build cannot find the package's models. ${advice}`, { cause });
  }
}

/** Most starter models' files are listed apart, so that the web entry need not hold their hashes. */
export async function locateModel(reference: string | URL, host: Host, options: SourceOptions): Promise<ModelSource> {
  if (!isZooId(reference)) return resolveSource(reference, host, options);
  const { manifest, urls } = BUNDLED[reference] ??
    (await import("../../zoo/bundled_on_demand.ts")).BUNDLED[reference] ?? leftOut(reference);
  const url = (name: string): URL => {
    const path = `${reference}/${name}`;
    if (options.zoo) return inFolder(toUrl(options.zoo, host), path);
    const bundled = bundledUrls(urls)[name] ?? leftOut(reference);
    return host.locateStarter?.(bundled, path) ?? bundled;
  };
  return { reference, manifest, url };
}

/** Of a model that is not in the package. */
export function resolveSource(reference: string | URL, host: Host, { hub }: SourceOptions): ModelSource {
  const text = String(reference);
  if (text.startsWith("hf:")) return hubSource(text, ...hubAccess(host, hub));
  const folder = toUrl(reference, host);
  const described = describeUrl(inFolder(folder, MANIFEST_NAME)).slice(0, -MANIFEST_NAME.length);
  return { reference: described, url: (name) => inFolder(folder, name) };
}

/** The folder `id` beside a model's own. */
export function siblingSource(source: ModelSource, id: string): ModelSource {
  const url = (name: string): URL => source.url(`../${id}/${name}`);
  return { reference: describeUrl(url("")), access: source.access, url };
}
