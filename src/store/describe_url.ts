/** A URL without its credentials and query, which may be secret. */
export function describeUrl(url: URL): string {
  if (url.protocol === "file:") return decodeURIComponent(url.pathname);
  return url.protocol.startsWith("http") ? url.origin + url.pathname : `a ${url.protocol} URL`;
}
