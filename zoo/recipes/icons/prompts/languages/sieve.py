"""A Bloom filter of words. `src/text/icons/languages/sieve.ts` reads it."""

import base64
import zlib
from collections.abc import Collection

BITS_PER_WORD = 12
PROBES = 8


def sieve_of(words: Collection[str]) -> str:
    """Its bytes, in base 64. Three in a thousand other words pass it too."""
    bits = bytearray(len(words) * BITS_PER_WORD // 8 | 1)
    for word in words:
        start, step = zlib.crc32(word.encode()), zlib.crc32(word[::-1].encode() + b".")
        for probe in range(PROBES):
            bit = (start + probe * step) % (8 * len(bits))
            bits[bit >> 3] |= 1 << (bit & 7)
    return base64.b64encode(bits).decode()
