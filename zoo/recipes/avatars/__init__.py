"""The recipes of the avatar family: its pictures, and its tokenizer."""
