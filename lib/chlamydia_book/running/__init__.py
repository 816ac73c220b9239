"""Executing chapters, rendering them, and writing their results."""
