"""The commands and their options. Each imports its work only when called, so that --help and check start at once.

What --help says of each is on the catalogue's page `help`.
"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from typer._click.globals import get_current_context

from bot import __version__
from bot.cli.usage import Command, Group

app = typer.Typer(
    name="umiwatch",
    cls=Group,
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
command = partial(app.command, cls=Command)

File = Annotated[Path | None, typer.Option("-c", "--config", metavar="FILE", help="help.option.config")]
Json = Annotated[bool, typer.Option("--json", help="help.option.json")]
Csv = Annotated[bool, typer.Option("--csv", help="help.option.csv")]
ChartFile = Annotated[Path | None, typer.Option(metavar="OUT.png", help="help.option.chart")]
InputFile = Annotated[Path, typer.Argument(metavar="FILE")]
Office = Annotated[str, typer.Argument(metavar="OFFICE")]


def _file(given: Path | None) -> Path:
    """Returns the subscriptions file. -c may come before the command or after it."""
    return given or get_current_context().obj or Path("subscriptions.yaml")


def _print_version(asked: bool) -> None:
    if asked:
        print("umiwatch", __version__)
        raise typer.Exit


@app.callback()
def umiwatch(
    context: typer.Context,
    file: File = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="help.option.version")
    ] = False,
) -> None:
    context.obj = file


@command()
def demo(board: Annotated[bool, typer.Option("--board", help="help.option.board")] = False) -> None:
    from bot.cli import replay

    if board:
        replay.demo_on_a_board()
    else:
        replay.demo()


@command()
def run(
    file: File = None,
    once: Annotated[bool, typer.Option("--once", help="help.option.once")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="help.option.dry_run")] = False,
) -> None:
    from bot.cli import run

    run.run(_file(file), once=once, dry=dry_run)


@command()
def init(file: File = None) -> None:
    from bot.cli import check

    check.init(_file(file))


@command(name="import")
def import_ships(ships: InputFile, file: File = None) -> None:
    from bot.cli import import_ships

    import_ships.import_ships(_file(file), ships)


@command()
def check(file: File = None) -> None:
    from bot.cli import check

    check.check(_file(file))


@command()
def doctor(
    json: Json = False,
    save: Annotated[Path | None, typer.Option(metavar="FOLDER", help="help.option.save")] = None,
    file: File = None,
) -> None:
    from bot.cli import doctor

    doctor.doctor(_file(file), as_json=json, save_in=save)


@command(context_settings={"ignore_unknown_options": True})  # a southern latitude starts with a dash
def areas(query: Annotated[list[str] | None, typer.Argument()] = None, file: File = None) -> None:
    from bot.cli import areas

    areas.areas(_file(file), " ".join(query or ()))


@command(context_settings={"ignore_unknown_options": True})
def route(
    words: Annotated[list[str], typer.Argument(metavar="FILE | FROM [VIA...] TO")],
    json: Json = False,
    chart: ChartFile = None,
    file: File = None,
) -> None:
    from bot.cli import route

    route.route(_file(file), words, as_json=json, chart=chart)


@command()
def show(bulletin: InputFile, json: Json = False, chart: ChartFile = None, file: File = None) -> None:
    from bot.cli import show

    show.show(_file(file), bulletin, as_json=json, chart=chart)


@command()
def diff(old: Path, new: Path, json: Json = False) -> None:
    from bot.cli import replay

    replay.diff(old, new, as_json=json)


@command()
def replay(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...")], json: Json = False, file: File = None
) -> None:
    from bot.cli import replay

    replay.replay(_file(file), paths, as_json=json)


@command()
def status(json: Json = False, file: File = None) -> None:
    from bot.cli import status

    status.status(_file(file), as_json=json)


@command()
def log(
    json: Json = False,
    csv: Csv = False,
    ship: Annotated[str | None, typer.Option(metavar="NAME", help="help.option.log_ship")] = None,
    since: Annotated[str | None, typer.Option(metavar="TIME", help="help.option.since")] = None,
    until: Annotated[str | None, typer.Option(metavar="TIME", help="help.option.until")] = None,
    file: File = None,
) -> None:
    from bot.cli import log

    log.log(_file(file), as_json=json, as_csv=csv, ship=ship, since=since, until=until)


@command()
def fleet(json: Json = False, csv: Csv = False, file: File = None) -> None:
    from bot.cli import fleet

    fleet.fleet(_file(file), as_json=json, as_csv=csv)


@command()
def drill(office: Office, file: File = None) -> None:
    from bot.cli import drill

    drill.drill(_file(file), office)


@command()
def board(
    office: Office,
    revoke: Annotated[bool, typer.Option("--revoke", help="help.option.revoke")] = False,
    file: File = None,
) -> None:
    from bot.cli import board

    board.board(_file(file), office, revoke=revoke)


@command()
def send_test(name: str, file: File = None) -> None:
    from bot.cli import send_test

    send_test.send_test(_file(file), name)


@command()
def invite(
    ship: Annotated[str, typer.Option(metavar="NAME", help="help.option.ship")] = "",
    office: Annotated[str, typer.Option(metavar="NAME", help="help.option.office")] = "",
    file: File = None,
) -> None:
    from bot.cli import invite

    invite.invite(_file(file), ship, office)


@command()
def export(file: File = None) -> None:
    from bot.cli import export

    export.export(_file(file))


@command()
def copy_state(
    source: Annotated[str, typer.Argument(metavar="FROM")], target: Annotated[str, typer.Argument(metavar="TO")]
) -> None:
    from bot.cli import copy_state

    copy_state.copy_state(source, target)
