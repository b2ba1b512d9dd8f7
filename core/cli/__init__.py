"""The command line. Its options and JSON are public; its Python names are not."""

__all__: list[str] = []
