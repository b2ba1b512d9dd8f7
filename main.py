"""Start Smoltline: the window, or a command."""

import codecs
import errno
import gc
import io
import os
import sys
import unicodedata

_PLAIN = {
    "−": "-",
    "–": "-",
    "—": "-",
    "×": "x",
    "≥": ">=",
    "≤": "<=",
    "±": "+/-",
    "÷": "/",
    "←": "<-",
    "→": "->",
    "’": "'",
    "µ": "u",
    "μ": "u",
    "°": " deg ",
    "Δ": "delta ",
    "σ": "sigma",
    "χ": "chi",
}


def _plainly(error: UnicodeError) -> tuple[str, int]:
    """The nearest plain text for what a console's code page lacks. A minus printed as "?" changes a number."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    texts = (
        _PLAIN.get(character)
        or unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        or "?"
        for character in error.object[error.start : error.end]
    )
    return "".join(texts), error.end


def _guard_streams() -> None:
    """A windowed Windows build has no streams, and a Windows console cannot print every character."""
    codecs.register_error("plainly", _plainly)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115 - lives as long as the process
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="plainly")


def _names_a_file(word: str) -> bool:
    if word.startswith("-"):
        return False
    if "." in word:  # which no command has, so the window need not wait for their modules
        return True
    from core.cli.run import COMMANDS

    return word not in (*COMMANDS, "report") and os.path.isfile(word)


def _run(arguments: list[str]) -> int:
    if not arguments or (len(arguments) == 1 and _names_a_file(arguments[0])):
        gc.disable()  # importing makes little garbage, and the application collects for itself
        from gui.application import open_window

        return open_window(*arguments)
    from core.cli.run import refusing

    return refusing(lambda: _run_command(arguments))


def _run_command(arguments: list[str]) -> int:
    from core.cli.run import parse, run_analysis

    options = parse(arguments)
    if options.self_test:
        from gui.self_test import self_test

        return self_test()
    if options.command == "report":
        from gui.export.command import write_reports

        return write_reports(options.path or options.project, options.out, own=options.own, form=options.form)
    return run_analysis(options)


def main() -> int:
    _guard_streams()
    # The matrices are small: a pool of threads costs more to wake than it saves, and starves the window.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        status = _run(sys.argv[1:])
        sys.stdout.flush()
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL) or error.filename:  # Windows gives the second
            raise
        # The reader of a pipe, such as `head`, has had enough. Python would fail again as it flushed at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status


if __name__ == "__main__":
    sys.exit(main())
