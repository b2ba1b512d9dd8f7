"""Files, the clipboard and typed text, turned into typed columns by one reader.

Scripts import a file with `core.project.import_table`.
"""

__all__: list[str] = []
