"""Typer's help and its complaints about a command line, in the language of the command line.

Typer has only English. Its errors are told apart by their types, and those with no type of their own are raised here
before Typer would raise them.
"""

import sys
from collections.abc import Sequence
from typing import Any

import typer
from typer import _click
from typer._click.exceptions import BadOptionUsage, MissingParameter, NoArgsIsHelpError, NoSuchOption, UsageError
from typer._click.utils import _escape_control_characters as escaped
from typer.core import TyperCommand, TyperGroup, TyperOption
from typer.models import TyperPath

from bot.catalogue import ENGLISH
from bot.catalogue.text import from_library, language_codes, say, shown, terminal_language


class _Formatter(_click.HelpFormatter):
    def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
        super().write_usage(prog, args, say("help.usage"))

    def write_heading(self, heading: str) -> None:
        super().write_heading(say(f"help.heading.{heading.lower()}"))

    def write_dl(self, rows: Sequence[tuple[str, str]], col_max: int = 30, col_spacing: int = 2) -> None:
        rows = [(term, meaning.replace("[required]", say("help.required"))) for term, meaning in rows]
        super().write_dl(rows, col_max, col_spacing)


class _Context(_click.Context):
    formatter_class = _Formatter


class Command(TyperCommand):
    allow_extra_args = True  # They are refused below.

    def parse_args(self, ctx: _click.Context, args: list[str]) -> list[str]:
        if extra := super().parse_args(ctx, args):
            ctx.fail(say("usage.extra_arguments", words=escaped(" ".join(extra))))
        return []


class Group(TyperGroup):
    def invoke(self, ctx: _click.Context) -> Any:
        if not ctx._protected_args:
            ctx.fail(say("usage.no_command"))
        name = ctx._protected_args[0]
        if name not in self.commands and not name.startswith("-"):
            from difflib import get_close_matches

            near = ", ".join(map(repr, get_close_matches(name, self.commands)))
            ctx.fail(say("usage.misspelt_command" if near else "usage.unknown_command", name=name, near=near))
        return super().invoke(ctx)


def run(app: typer.Typer) -> int:
    """Runs the command that was asked for, and returns the exit status."""
    group = typer.main.get_command(app)
    assert isinstance(group, Group)
    commands = [group, *group.commands.values()]
    lang_help = say("help.option.lang", codes=language_codes())
    for command in commands:
        _add_help(command, lang_help)
    try:
        return group.main(prog_name="umiwatch", standalone_mode=False) or 0
    except NoArgsIsHelpError as error:
        error.show()
    except UsageError as error:
        if error.ctx:
            hint = say("usage.try_help", command=f"{error.ctx.command_path} -h")
            print(f"{error.ctx.get_usage()}\n{hint}\n", file=sys.stderr)
        print(say("usage.error", cause=_complaint(error, commands)), file=sys.stderr)
    return UsageError.exit_code


def _add_help(command: _click.Command, lang_help: str) -> None:
    """Gives a command --lang, and its words. An option's `help` in app.py is a key, which is looked up here."""
    command.context_class = _Context
    command.help = say(f"help.command.{command.name}")
    if terminal_language.get() != ENGLISH:
        command.short_help = command.help.partition("\n")[0]  # Typer would shorten it at its spaces.
    for option in command.params:
        if isinstance(option, TyperOption) and option.help:
            option.help = say(option.help)
    command.params.append(TyperOption(param_decls=["--lang"], metavar="L", help=lang_help, expose_value=False))
    if help_option := command.get_help_option(_Context(command, help_option_names=["-h", "--help"])):
        help_option.help = say("help.option.help")


def _complaint(error: UsageError, commands: Sequence[_click.Command]) -> str:
    match error:
        case NoSuchOption():
            near = ", ".join(sorted(error.possibilities or ()))
            key = "usage.misspelt_option" if near else "usage.unknown_option"
            return say(key, name=escaped(error.option_name), near=near)
        case BadOptionUsage(option_name=name):
            options = (one for command in commands for one in command.params if isinstance(one, TyperOption))
            takes_a_value = any(name in one.opts and not one.is_flag for one in options)
            return say("usage.no_value" if takes_a_value else "usage.unwanted_value", name=name)
        case MissingParameter(param=param, ctx=ctx) if param and ctx:
            return say("usage.no_argument", name=param.get_error_hint(ctx).strip("'"))
        case typer.BadParameter(param=param) if param and isinstance(param.type, TyperPath):
            # The only thing that Typer checks of our paths is that they are readable.
            name = param.opts[0] if isinstance(param, TyperOption) else param.human_readable_name
            return shown(from_library(error.format_message(), "typer.unreadable_path", name=name))
    return error.format_message()
