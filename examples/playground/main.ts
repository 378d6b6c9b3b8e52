import { ChosenChains } from "./drawing/chosen_chains.ts";
import { EveryGenerator } from "./drawing/every_generator.ts";
import { gpuAdapter, SdxsOffer } from "./drawing/sdxs_offer.ts";
import { Studio } from "./drawing/studio.ts";
import { editView } from "./editing/edit_panel.ts";
import { ignoreStrayClicks } from "./page/dom.ts";
import { setUpViews, type View } from "./page/views.ts";
import { photoView } from "./photos/photo_panel.ts";
import { Runner } from "./runner.ts";

const views: View[] = [
  new Studio({
    name: "avatars",
    title: "Avatars",
    help: "Describe hair, skin, a beard, glasses, headwear, an expression or clothes. The seed decides the rest.",
    examples: ["a smiling woman with curly red hair and glasses", "a bald man with a beard", "blue hijab", "a person"],
    methods: new ChosenChains("avatars"),
    count: 4,
  }),
  new Studio({
    name: "stickers",
    title: "Stickers",
    help: "Name a thing. It can have a colour or a mood, wear or hold another, or lie on a backdrop.",
    examples: ["a cat wearing sunglasses", "angry avocado", "a blue fox", "a white rocket on a navy circle", "no dogs"],
    methods: new ChosenChains(),
    count: 4,
  }),
  new Studio({
    name: "generators",
    title: "All generators",
    help: "Each generator draws this prompt from the same seed. Times leave out the loading.",
    examples: ["a laughing man with dreadlocks", "a woman in a green hoodie"],
    methods: new EveryGenerator(),
    count: 1,
  }),
  editView(),
  photoView(),
];

const adapter = await gpuAdapter();
if (adapter) {
  views.push(
    new Studio({
      name: "anything",
      title: "Anything",
      help: "Describe any picture.",
      examples: ["a lighthouse at dusk, oil painting"],
      methods: new SdxsOffer(adapter),
      count: 1,
      // Its own, so that so large a model is never put out for a small one.
      runner: new Runner(),
    }),
  );
}
ignoreStrayClicks();
setUpViews(views);
