"""The acoustic models: samples in, INITIAL, FINAL and tone scores for each frame out."""
