"""LINE takes a picture only as a public URL, so the bot serves its newest charts under its own route."""

import hmac
import secrets

_MOST_KEPT = 100


class HostedCharts:
    """Keeps charts under names that nobody can guess, even with the same chart, since one shows where a ship is."""

    def __init__(self, url: str) -> None:
        self._url, self._key = url, secrets.token_bytes(32)
        self._charts: dict[str, bytes] = {}

    def url_of(self, png: bytes) -> str:
        name = f"{hmac.digest(self._key, png, 'sha256').hex()[:32]}.png"
        self._charts[name] = self._charts.pop(name, png)  # This makes it the newest.
        if len(self._charts) > _MOST_KEPT:
            del self._charts[next(iter(self._charts))]
        return f"{self._url}/{name}"

    def named(self, name: str) -> bytes | None:
        return self._charts.get(name)
