"""Turns trained networks into zoo folders: ONNX graphs and a manifest."""
