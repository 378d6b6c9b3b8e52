"""Tests each paper's claim against a control, on Fashion-MNIST."""
