"""PyTorch recipes that train and export the zoo."""
