"""Parsing the command line, and running one analysis."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any, NoReturn

from msgspec.structs import replace

from core import __version__
from core.base.errors import InputError
from core.base.fields import declaration_at, value_at
from core.base.page import Page
from core.base.view import View
from core.cli import bioassay, gas, hatchery, hatchery_wild, heritability, life_cycle, water_quality
from core.cli.command import Command
from core.cli.output import as_json, as_text
from core.cli.reading import add_reading_options, given_reading_options, import_file, option_value
from core.cli.report import add_report_options
from core.project.basis import basis_of_values
from core.project.editing import edited, with_imported, with_typed
from core.project.links import as_analysed, link_into, linked_inputs, within
from core.project.model import BASELINE, Project
from core.project.outcome import compute_page, read_back
from core.project.pages import PAGES
from core.project.storage import load_example, load_project, save_project
from core.tables.importer import Imported

COMMANDS = {
    command.name: command
    for module in (heritability, bioassay, hatchery, hatchery_wild, life_cycle, water_quality, gas)
    for command in module.COMMANDS
}
_STORED_UNITS = {"gas.display.system": "crisp", "hatchery.span.mortality_unit": "rate"}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{self.prog}: {message}. See --help.")


def _add_analysis(parser: ArgumentParser, command: Command) -> None:
    blank = getattr(Project(), command.analysis)
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="CSV, TSV, text, xlsx or xls; without it, the project's own data",
    )
    parser.add_argument("--json", action="store_true", help="print JSON alone")
    parser.add_argument("--project", metavar="P", help="start from this project (default: the bundled example)")
    parser.add_argument(
        "--scenario", default=BASELINE, metavar="NAME", help="analyse this scenario of the project"
    )
    parser.add_argument("--save", metavar="P", help="write the project, with the file and options applied")
    for option, path in command.settings.items():
        param = declaration_at(blank, path)
        parser.add_argument(
            f"--{option}",
            metavar="|".join(param.choices) or "VALUE",
            help=f"{param.label}. {param.help}".replace("%", "%%"),
        )
    command.add_options(parser)
    add_reading_options(parser, command)


def parse(arguments: list[str]) -> Namespace:
    parser = _Parser(
        prog="smoltline",
        description="With no arguments, or with a project file, smoltline opens its window.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"Smoltline {__version__}")
    parser.add_argument(
        "--self-test",
        action="store_true",
        help="run every analysis, an import, a save and load, and every export",
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, command in COMMANDS.items():
        _add_analysis(
            commands.add_parser(name, help=command.help, description=command.help, allow_abbrev=False), command
        )
    add_report_options(commands.add_parser("report", help="write a project's report or workbook"))
    return parser.parse_args(arguments)


def refusing(work: Callable[[], int]) -> int:
    """Refused input is one plain message, and exit status 2."""
    try:
        return work()
    except InputError as error:
        print(error, file=sys.stderr)
        return 2


def _with_options(project: Project, command: Command, options: Namespace) -> Project:
    # Options name their own units, whatever units the project is shown in.
    shown = {path: value_at(project, path) for path in _STORED_UNITS}
    project = edited(project, _STORED_UNITS)
    for option, name in command.settings.items():
        if (text := option_value(options, option)) is not None:
            path = f"{command.analysis}.{name}"
            if link := link_into(project, path):
                project = edited(project, {link.switch: False})
            project = with_typed(project, path, text)
    return edited(command.apply_options(project, options), shown)


def _explained(error: InputError, command: Command, imported: Imported | None) -> InputError:
    """Name the file's own row, and the option that would settle the matter."""
    field = error.field.removeprefix(f"{command.analysis}.")
    message = str(error)
    if imported and field == command.table:
        row = "" if error.row is None else f", row {imported.row_numbers[error.row]}"
        header = imported.table.header(error.column)
        message = f"{imported.name}{row}" + (f', column "{header}"' if header else "") + f": {error.reason}"
    ways = [
        f"--{option} {remedy.value} ({remedy.label})"
        for remedy in error.remedies
        if (option := _option_for(command, remedy.field)) and remedy.label != remedy.value  # not one of a list
    ]
    if ways:
        return InputError(f"{message} Use {' or '.join(ways)}.")
    option = _option_for(command, field)
    return InputError(f"{message} (--{option})" if option else message)


def _option_for(command: Command, path: str) -> str | None:
    field = path.removeprefix(f"{command.analysis}.")
    own = (option for option, setting in command.settings.items() if setting == field)
    return command.aliases.get(field) or next(own, None)


def run_analysis(options: Namespace) -> int:
    command = COMMANDS[options.command]
    if not options.file and (named := given_reading_options(command, options)):
        raise InputError(f"--{named[0]} describes a file, and no FILE was given.")
    if options.save and options.scenario != BASELINE:
        raise InputError("--save cannot be combined with --scenario, as it would overwrite the baseline.")
    project = as_analysed(
        load_project(options.project) if options.project else load_example(), options.scenario
    )
    imported = import_file(project, command, options) if options.file else None
    try:
        with within(command.analysis):
            project = with_imported(project, command.path, imported) if imported else project
            project = _with_options(project, command, options)
            inputs = linked_inputs(project, command.analysis)
            pages = [PAGES[key] for key in command.pages(inputs, options)]
            views = _views(project, pages)
            if options.json:
                basis = basis_of_values(pages, project).as_json()
                text = as_json(_result(command, inputs, options, views) | {"basis": basis})
            else:
                bases = (basis_of_values([page], project) for page in pages)
                text = "\n\n".join(map(as_text, views, bases))
            told = imported and read_back(project, command.path)
            further = list(command.further_account(inputs, options))
    except InputError as error:
        raise _explained(error, command, imported) from error
    if options.save:
        save_project(project, options.save)
    if imported:
        print(*imported.account(), *([told.text] if told else []), sep="\n", file=sys.stderr)
    for line in further:
        print(line, file=sys.stderr)
    print(text)
    return 0


def _views(project: Project, pages: list[Page]) -> list[View]:
    views = []
    for outcome in (compute_page(page, replace(project, scenarios=())) for page in pages):
        if outcome.error:
            raise outcome.error
        views += [outcome.view] if outcome.view else []
    return views


def _result(command: Command, inputs: Any, options: Namespace, views: list[View]) -> dict[str, Any]:
    """The command's JSON, with every caution that the window would show."""
    result = command.result(inputs, options)
    cautions = (*result["cautions"], *(caution for view in views for caution in view.cautions))
    return result | {"cautions": tuple(dict.fromkeys(cautions))}
