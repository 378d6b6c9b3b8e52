"""Turns the published checkpoints of other projects into zoo folders."""
