"""The words that the reader treats by rule. They are exported as data, in the vocabulary."""

from .words import listed

COLOURS = {
    "red": "red, crimson, scarlet, maroon, burgundy, reddish, ruby red, cherry red, blood red, vermilion",
    "orange": "orange, amber, burnt orange, orangey",
    "yellow": "yellow, gold, golden, yellowish, lemon yellow, mustard yellow",
    "green": "green, greenish, lime green, mint green, olive green, emerald green, forest green, emerald, chartreuse",
    "blue": "blue, navy, navy blue, azure, cobalt, cobalt blue, sky blue, royal blue, baby blue, ice blue, bluish",
    "purple": "purple, violet, indigo, lilac, lavender, mauve, purplish",
    "pink": "pink, magenta, fuchsia, hot pink, rose pink, baby pink, salmon pink, rose gold, pinkish",
    "brown": "brown, tan, beige, bronze, copper, khaki, chocolate brown, brownish, sepia",
    "black": "black, jet black, pitch black, ebony",
    "white": "white, ivory, snow white, off white, whitish",
    "grey": "grey, gray, silver, silvery, charcoal, slate grey, slate gray, greyish, grayish, grayscale, greyscale",
    "teal": "teal, cyan, turquoise, aqua, aquamarine, blue green",
}
SHADES = listed("light, dark, pale, bright, deep, pastel, neon, vivid, soft, coloured, colored, colour, color, painted")
"""Beside a colour, these belong to it."""
BADGES = {
    "heart": "heart, hearts, love heart",
    "star": "star, stars",
    "tick": "tick, check, checkmark, check mark, tick mark, check mark button",
    "plus": "plus",
    "warning": "warning, warning triangle, alert, caution, exclamation, exclamation mark, exclamation point",
}
BADGE_ADJECTIVES = {
    "heart": "favourite, favorite, liked, loved, hearted",
    "star": "starred, featured, favourited, favorited",
    "tick": "verified, approved, checked, ticked, completed, confirmed",
    "plus": "add, add new, add to",
    "warning": "",
}
BADGE_NOUNS = listed("badge, overlay, in corner, on corner, corner, sign, mark")
"""After the name of a badge, these belong to it."""
HATS = {
    "crown": "crown, crowns, tiara",
    "top hat": "top hat, top hats, tophat, hat, hats",
    "cap": "cap, caps, baseball cap, baseball hat, billed cap",
}
HAT_ADJECTIVES = {"crown": "crowned", "top hat": "hatted, top hatted", "cap": ""}
ATTACHING = listed("with, wearing, wears, wear, in, and, has, having, plus, sporting")
"""These join a badge or a hat to its thing."""
LINKS = [
    *ATTACHING,
    *listed(
        """of, on, at, to, for, from, by, as, or, under, over, near, beside, behind, inside, into, onto, above, next to,
        through, about, around, against, without, while, holding"""
    ),
]
FILLERS = listed(
    """some, any, this, that, these, those, is, are, be, was, been, it, its, i, im, id, ive, am, me, my, we, us, our,
    you, your, his, her, their, he, she, they, them, there, here, which, who, where, when, so, but, if, do, does, have,
    please, pls, plz, can, could, would, will, should, want, need, needs, just, very, really, quite, maybe, also, too,
    draw, drawing, make, create, generate, render, show, give, icon, icons, emoji, emojis, illustration, sticker, logo,
    symbol, clipart, clip art, graphic, glyph, pictogram, favicon, png, svg, something, anything, thing, kind of,
    sort of, type of, would like, id like, looks like, look like, looking for, picture of, pictures of, image of,
    images of, photo of, photos of, pic of, sketch of, painting of, showing, shows, depicting, representing, represents,
    represent, means, meaning, indicate, indicating, simple, cartoon, minimal, minimalist, stylized, stylised, style,
    flat style, flat design, high quality, 3d, 2d, on its head, on his head, on her head, on head, on it, on top,
    transparent background, no background, basically, actually, perhaps, probably, kindly, lets, let, try, nothing else,
    would be great, would be nice, im after, how about, what about, vector, artwork, as profile picture, as profile pic,
    as my profile picture, as my profile pic, as my avatar, so much, very much, still, image with, thumbnail with,
    button with, thumbnail of"""
)
UNREPORTED = listed(
    """app, website, site, button, page, screen, tab, toolbar, sidebar, header, picture, image, photo, pic, design,
    sign, art, thumbnail, sketch, shape, like, love, put, use, get, one, background, feeling, face, nice, good, great"""
)
"""The encoder reads these, but nobody needs a warning that they were not drawn."""
GREETINGS = listed("thanks, thank you, hey, hi, hello")
"""Filler, unless nothing else is asked for."""


def spellings(table: dict[str, str]) -> dict[str, str]:
    """From each way to say it to its name."""
    return {phrase: name for name, phrases in table.items() for phrase in listed(phrases)}


def to_json() -> dict[str, object]:
    return {
        "colours": list(COLOURS),
        "badges": list(BADGES),
        "hats": list(HATS),
        "colourWords": spellings(COLOURS),
        "shades": SHADES,
        "badgeWords": spellings(BADGES),
        "badgeAdjectives": spellings(BADGE_ADJECTIVES),
        "badgeNouns": BADGE_NOUNS,
        "hatWords": spellings(HATS),
        "hatAdjectives": spellings(HAT_ADJECTIVES),
        "attaching": ATTACHING,
        "links": LINKS,
        "fillers": FILLERS,
        "unreported": UNREPORTED,
        "greetings": GREETINGS,
    }


def all_words() -> set[str]:
    tables = (COLOURS, BADGES, BADGE_ADJECTIVES, HATS, HAT_ADJECTIVES)
    phrases = [*SHADES, *BADGE_NOUNS, *LINKS, *FILLERS, *(phrase for table in tables for phrase in spellings(table))]
    return {word for phrase in phrases for word in phrase.split()}
