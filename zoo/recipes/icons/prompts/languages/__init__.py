"""The lexicon that lets the icon models read other languages. `src/text/icons/languages/` reads it."""
