/** A test holds it to package.json, which a bundle or a single binary does not have. */
export const VERSION = "0.1.0";
