"""The window. It shows what `core` describes, and computes no biology."""
