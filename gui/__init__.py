"""The window. It shows what `core` describes, and computes no biology."""

import builtins

import PySide6  # noqa: F401

# PySide6 reads the source of every module that is imported after it, to find features that we do not use.
builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
