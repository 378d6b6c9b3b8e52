import type { Sampler } from "../../mod.ts";

/** BitDance's control. From pure noise, the head's estimate is each bit's own mean. */
export const independentBits: Sampler = {
  name: "independent bits",
  async sample({ denoise, noise }) {
    const means = await denoise(noise(), 0);
    const across = noise();
    const up = noise();
    return means.map((mean, bit) => mean - Math.atan2(up[bit]!, across[bit]!) / Math.PI);
  },
};
