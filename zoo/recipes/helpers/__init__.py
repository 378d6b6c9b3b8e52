"""Small networks that serve one exported generator: drafters, weak guides and scorers."""
