"""The BitDance chains of icons and avatars in PyTorch, with the zoo's weights, eager or compiled."""

import math

import torch

from zoo.recipes.avatars import autoencoder as avatars
from zoo.recipes.export.convs import use_plain_convs
from zoo.recipes.export.reference import sdk_noise
from zoo.recipes.generators.exported import open_generator
from zoo.recipes.generators.patches import from_patches
from zoo.recipes.icons import autoencoder, bitdance, sketcher
from zoo.recipes.icons.train_sketcher import open_sketcher
from zoo.recipes.tokenizers.conv import Decoder
from zoo.recipes.tokenizers.exported import open_table_tokenizer
from zoo.recipes.warm_start import graph_weights, load_weights


def open_decoder(decoder, tokenizer):
    weights = graph_weights(tokenizer / "decoder.onnx")
    load_weights(decoder, {name.removeprefix("decoder."): weight for name, weight in weights.items()})
    use_plain_convs(decoder)
    return decoder.eval().to(memory_format=torch.channels_last)


class Chain:
    """With a key/value cache, and all guidance branches in each call. The search stays with NumPy, which is faster."""

    def __init__(self, compiled):
        self.compiled = compiled
        if compiled:
            options = {"freezing": True, "cpp_wrapper": True}
            for name in ("backbone", "solve", "decode"):
                setattr(self, name, torch.compile(getattr(self, name), dynamic=False, options=options))

    def generate(self, prompt, count, plan, scale, seed=None):
        """The sampler is linear, so `plan` gives each model input as weights on the noises and the estimates so far."""
        shape = (self.patches, len(plan[0]["weights"]), *self.patch_shape)
        noise = torch.randn(count, *shape) if seed is None else sdk_noise(seed, (1, *shape))
        condition = self.condition(prompt, count)
        steps = [(torch.tensor([[step["time"]]]).float(), torch.tensor(step["weights"]).float()) for step in plan]
        cache = self.transformer.empty_cache(len(condition))
        previous, patches = torch.zeros(count, *self.patch_shape), []
        for position in range(self.patches):
            if self.compiled and position > 1:
                for part in cache:
                    torch._dynamo.mark_dynamic(part, 2)
            context, *cache = self.backbone(condition, previous, torch.tensor([position]), cache)
            vectors = self.solve(noise[:, position], context, steps, scale)
            patches.append(self.alphabet.nearest(vectors.flatten(0, 1)).view(count, -1))
            previous = self.alphabet.vectors(patches[-1])
        grid = from_patches(torch.stack(patches, 1), self.side, math.isqrt(self.patch_shape[0]))
        return grid[0].flatten(), self.decode(self.alphabet.vectors(grid))

    def solve(self, noise, context, steps, scale):
        terms = list(noise.unbind(1))
        for time, weights in steps:
            terms.append(self.estimate(torch.stack(terms, -1) @ weights, time, context, scale))
        return terms[-1]

    def decode(self, latents):
        return ((self.planes(latents) + 1) * 127.5).clamp(0, 255).byte().permute(0, 2, 3, 1).contiguous()


class Chain32(Chain):
    decoder_class = Decoder

    def __init__(self, tokenizer, generator, compiled):
        exported = open_generator(generator, tokenizer)
        self.model, self.words = exported.model, exported.vocabulary["words"]
        self.decoder = open_decoder(self.decoder_class(), tokenizer)
        self.patches, *self.patch_shape = self.model.noise_shape
        self.alphabet, self.side = self.model.alphabet, self.model.side
        self.transformer = self.model.backbone.transformer
        super().__init__(compiled)

    def condition(self, prompt, count):
        ids = sorted(self.words.index(word) + 1 for word in prompt.split())
        return self.model.prompt.with_null(torch.tensor([ids] * count))

    def backbone(self, condition, previous, position, cache):
        return self.model.backbone.step(condition, previous.repeat(2, 1, 1), position, cache)

    def estimate(self, noisy, time, context, scale):
        prompted, null = self.model.head(noisy.repeat(2, 1, 1), time, context).chunk(2)
        return torch.lerp(null, prompted, scale)

    def planes(self, latents):
        return self.decoder(latents.permute(0, 3, 1, 2))


class AvatarChain(Chain32):
    """Its prompt is the traits that Pixloom read, so it is spared reading text."""

    decoder_class = avatars.Decoder

    def planes(self, latents):
        return self.decoder(latents)


class Chain128(Chain):
    """Unguided, as the model is by default. Its prompt is the ids that Pixloom read, so it is spared reading text."""

    patches, patch_shape, side = sketcher.PATCHES, (bitdance.TOKEN_PATCH**2, autoencoder.DIMENSIONS), 2 * sketcher.GRID

    def __init__(self, tokenizer, generator, compiled):
        self.sketcher, self.model = open_sketcher(generator)[0].eval(), bitdance.IconBitDance().eval()
        load_weights(self.model, graph_weights(generator / "backbone.onnx", generator / "head.onnx"))
        self.decoder = open_decoder(autoencoder.Decoder(), tokenizer)
        self.alphabet, self.transformer = open_table_tokenizer(tokenizer).alphabet, self.model.transformer
        super().__init__(compiled)

    def condition(self, prompt, count):
        ids = torch.tensor([prompt] * count)
        return sketcher.condition_of(self.sketcher(ids[:, 0]), ids[:, 1:])

    def backbone(self, condition, previous, position, cache):
        return self.model.step(condition, bitdance.as_blocks(previous), position, cache)

    def estimate(self, noisy, time, context, _scale):
        return bitdance.as_tokens(self.model.denoise(bitdance.as_blocks(noisy), time, context))

    def planes(self, latents):
        return self.decoder(autoencoder.from_tokens(latents))
