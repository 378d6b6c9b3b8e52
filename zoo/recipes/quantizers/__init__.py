"""Trainable quantizers."""
