"""The buttons under an alert."""

from collections.abc import Sequence

from bot.messages.grouping import news_in
from bot.messages.message import Button
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.warnings import has_ended
from bot.rules.changes import Change, PositionFault, PositionRequest


def alert_buttons(book: Phrasebook, changes: Sequence[Change]) -> tuple[Button, ...]:
    """Returns the row of buttons for an alert.

    Each button asks about the present, so one under an old alert never repeats old news.
    """
    told = {change.news.what for change in changes if change.news and change.news.what and not has_ended(change)}
    if not told - {"position"}:  # there is no weather to show for a ship that is unknown
        requests = (news.unknown for news in news_in(changes, PositionRequest))
        asks_position = any(not one.label and one.fault is not PositionFault.OUTSIDE for one in requests)
        return (Button(book.say("button.send_position"), "position", optional=True),) if asks_position else ()
    commands = {"details": "typhoon" if told <= {"cyclone", "probability"} else "now"}
    # Neither the map nor the forecast shows a tsunami, so both would look calm.
    if "tsunami" not in told:
        commands = {"map": "map", "forecast": "forecast"} | commands
    return tuple(Button(book.say(f"button.{name}"), command, optional=True) for name, command in commands.items())
