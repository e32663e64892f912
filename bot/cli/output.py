"""What the commands' JSON has in common."""

import json
from datetime import UTC, datetime


def utc(moment: datetime | None) -> str | None:
    return None if moment is None else f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"


def print_json(document: object) -> None:
    print(json.dumps(document, ensure_ascii=False))
