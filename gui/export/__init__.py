"""Figures and reports, out to files and the clipboard."""
