"""Until format 4, the alerts of all offices were stored together as one fact."""

import json
from collections.abc import Iterator

from bot.store.backend import Read
from bot.store.set_aside import UNDECODABLE
from bot.store.writes import Statement


def split_office_alerts(read: Read) -> Iterator[Statement]:
    for (document,) in read("SELECT value FROM facts WHERE name = 'office_alerts'"):
        try:
            alerts = [json.dumps({"message_id": alert.pop("id"), **alert}) for alert in json.loads(document)]
        except (*UNDECODABLE, AttributeError):
            alerts = [document]  # It becomes one damaged row, which the store will set aside.
        for number, alert in enumerate(alerts, start=1):
            yield "INSERT INTO office_alerts VALUES (?, ?)", (number, alert)
        yield "DELETE FROM facts WHERE name = 'office_alerts'", ()
