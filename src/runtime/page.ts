/** Resolves an address against the page, since a worker would resolve it against its own script. Paths stay paths. */
export function againstPage<Given>(address: Given): Given | string {
  const base = globalThis.document?.baseURI;
  const isRelative = typeof address === "string" && address !== "" && !URL.canParse(address);
  return isRelative && URL.canParse(address, base) ? new URL(address, base).href : address;
}
