"""Bounds for many sets of strengths on one mesh. docs/theory/repeated-bounds.md has the method."""
