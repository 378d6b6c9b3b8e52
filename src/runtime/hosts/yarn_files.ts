/** Yarn keeps each package in an archive of its own, so under Vite's development server none lies beside this one. */

/** Asks Vite, through a list of imports that `tools/hosts.mjs` writes. `url` is where the file would lie under npm. */
export async function outOfArchive(url: URL): Promise<URL> {
  const list = url.href.replace(/\/node_modules\/(?!.*\/node_modules\/).*/, "/node_modules/pixloom/dist/vite_files.js");
  const found = await import(/* @vite-ignore */ /* webpackIgnore: true */ list).catch(() => undefined);
  return new URL(found?.default[url.pathname.split("/").at(-1)!] ?? url, url);
}
