"""Prometheus Alertmanager, sending one alert to many chats through the same fake Telegram."""

import json
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tests.support.fake_telegram import TOKEN
from tests.support.harbour import free_port
from tests.support.loopback import wait_for

PROGRAM = "prometheus-alertmanager"
_OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Alertmanager:
    def __init__(self, url: str, pid: int) -> None:
        self._url, self.pid = url, pid

    def ready(self) -> bool:
        try:
            with _OPENER.open(f"{self._url}/-/ready", timeout=5):
                return True
        except OSError:
            return False

    def fire(self) -> float:
        """Returns when."""
        body = json.dumps([{"labels": {"alertname": "storm"}}]).encode()
        request = urllib.request.Request(f"{self._url}/api/v2/alerts", body, {"Content-Type": "application/json"})
        began = time.monotonic()
        _OPENER.open(request, timeout=30).close()
        return began


@contextmanager
def alertmanager(folder: Path, telegram_url: str, chats: int) -> Iterator[Alertmanager]:
    telegram = {"api_url": telegram_url, "bot_token": TOKEN, "parse_mode": "HTML", "message": "STORM WARNING"}
    receivers = [{"name": str(n), "telegram_configs": [{**telegram, "chat_id": n}]} for n in range(1, chats + 1)]
    routes = [{"receiver": one["name"], "continue": True} for one in receivers]
    config = {"route": {"receiver": "1", "group_wait": "0s", "routes": routes}, "receivers": receivers}
    (folder / "alertmanager.yml").write_text(json.dumps(config))
    address = f"127.0.0.1:{free_port()}"
    flags = [f"--config.file={folder}/alertmanager.yml", f"--storage.path={folder}/data"]
    flags += [f"--web.listen-address={address}", "--cluster.listen-address="]
    with subprocess.Popen([PROGRAM, *flags], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            running = Alertmanager(f"http://{address}", process.pid)
            wait_for(running.ready, 120)
            time.sleep(1)
            yield running
        finally:
            process.kill()
