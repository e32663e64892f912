"""The registry's promise: a channel is a folder and a row, and costs nothing until it is configured."""

import json
import re
import shutil
import subprocess
import sys
import urllib.error
import urllib.request
from hashlib import sha256
from pathlib import Path

import pytest

from bot.catalogue.text import text
from bot.channels.registry import LIBRARIES, PLATFORMS, address_in
from tests.support.harbour import ROOT, Harbour
from tests.support.stories import subscriptions
from tests.support.weather import minutes_ago, office

HOOK = "https://hooks.slack.com/services/T0/B0/secret"
NUMBER, TOKEN = "090-5550-0123", "pager-token"


def address_of(destination):
    return subscriptions({"name": "Aoba Maru", "areas": "1030", "console": False, **destination}).entries[0].address


@pytest.mark.parametrize(
    ("destination", "key"),
    [
        ({"telegram": -1001}, "telegram:-1001"),
        ({"telegram": -1001, "topic": 7}, "telegram:-1001/7"),
        ({"telegram": -1001, "topic": 1}, "telegram:-1001"),
        ({"telegram": "@Port_News"}, "telegram:@port_news"),
        ({"slack": "Port-Ops"}, "slack:#port-ops"),
        ({"slack": "C0123"}, "slack:C0123"),
        ({"line": "c" + "0A" * 16}, "line:C" + "0a" * 16),
        ({"console": True, "name": "A/B: 1"}, "console:A/B: 1"),
    ],
)
def test_a_chat_keeps_the_key_that_released_states_know_it_by(destination, key):
    address = address_of(destination)
    assert address.key == key
    assert address_in(key) == address
    assert address_of(destination | address.platform.exported(address)) == address


def test_a_secret_target_is_neither_stored_nor_exported():
    address = address_of({"slack_webhook": HOOK})
    assert address.key == f"slack_webhook:{sha256(HOOK.encode()).hexdigest()[:16]}"
    assert address_in(address.key) is None
    assert "secret" not in f"{address} {address.platform.exported(address)} {address.platform.described(address)}"


@pytest.mark.parametrize("key", ["", "fax:1", "telegram:1/x"])
def test_a_damaged_key_names_no_chat(key):
    assert address_in(key) is None


@pytest.mark.parametrize("platform", [one for one in PLATFORMS if one.needs], ids=str)
def test_a_channel_that_needs_a_variable_says_how_to_get_it(platform):
    finding, remedy = platform.finding_if_unset
    assert set(platform.needs) <= set(platform.variables)
    assert all(map(text, (platform.how_to_set_up, f"doctor.{finding}", f"doctor.remedy.{remedy}")))


def test_nothing_outside_a_channels_folder_singles_it_out():
    """The terminal's folder may be imported, since commands and dry runs print through it."""
    channels = ROOT / "bot/channels"
    folders = {path.parent.name for path in channels.glob("*/__init__.py")}
    names = "|".join(map(str, PLATFORMS))
    mention = re.compile(rf"""bot\.channels\.({"|".join(folders - {"console"})})\b|\bCONSOLE\b|["']({names})["':_]""")
    # Two folders are left out, since "slack" is also a word in JMA's synopses, and "line" a column of the gazetteer.
    outside = (
        path
        for path in (ROOT / "bot").rglob("*.py")
        if path.parent.parent != channels and {"jma", "geography"}.isdisjoint(path.parts)
    )
    assert [path.name for path in outside if mention.search(path.read_text(encoding="utf-8"))] == ["registry.py"]


@pytest.mark.parametrize("configured", [None, *(one for one in PLATFORMS if one.libraries)], ids=str)
def test_a_channels_libraries_are_loaded_only_when_it_is_configured(configured):
    variables = {variable.name: "x" for variable in configured.needs} if configured else {}
    script = f"""
import pathlib, sys, bot.cli.doctor, bot.cli.run
from bot.channels.connector import connect_configured
from bot.environment import Environment
connect_configured(Environment.read(pathlib.Path("subscriptions.yaml"), {variables}), None)
print(*sys.modules)
"""
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT, check=True)
    assert set(loaded.stdout.split()) & set(LIBRARIES) == set(configured.libraries if configured else ())
    unconfigured = {"bot.channels.line.api", "bot.channels.webhook.connecting", "bot.engine.fallback"}
    assert not unconfigured & set(loaded.stdout.split())


def add_the_pager(bot):
    """All that the recipe in docs/architecture.md asks for in the source."""

    def replace(name, old, new):
        (bot / name).write_text((bot / name).read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")

    shutil.copytree(Path(__file__).with_name("pager"), bot / "channels/pager")
    replace("channels/registry.py", "\nPLATFORMS", "\nfrom bot.channels.pager import PAGER\nPLATFORMS")
    replace("channels/registry.py", "...] = (", "...] = (PAGER, ")


@pytest.fixture
def harbour(tmp_path):
    """A copy of the bot that has gained the toy channel, and one chat on it."""
    add_the_pager(shutil.copytree(ROOT / "bot", tmp_path / "source/bot"))
    with Harbour(tmp_path) as harbour:
        harbour.env["PYTHONPATH"] = str(tmp_path / "source")
        del harbour.env["TELEGRAM_BOT_TOKEN"], harbour.env["SLACK_BOT_TOKEN"]
        harbour.subscribe({"pager": NUMBER, "pager_tone": "Bell", "areas": "網走沖", "language": "en"})
        yield harbour


def post(harbour, body, token):
    request = urllib.request.Request(
        f"http://{harbour.env['UMIWATCH_LISTEN']}/pager", body.encode(), {"Authorization": token}
    )
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=20) as response:
            return response.status
    except urllib.error.HTTPError as error:
        with error:
            return error.code


def test_a_new_channel_is_checked_and_examined_like_the_others(harbour):
    checked = harbour.command("check").stdout
    assert "chat 1: to a pager, in English" in checked
    assert "PAGER_TOKEN is not set. Ask the shop." in checked
    harbour.env["PAGER_TOKEN"] = TOKEN
    findings = json.loads(harbour.command("doctor", "--json").stdout)["checks"]
    assert [one["text"] for one in findings if one["check"] == "pager"] == ["1 pager(s)."]


def test_a_new_channel_brings_its_own_japanese(harbour):
    examined = harbour.command("doctor", "--lang", "ja").stdout
    assert "PAGER_TOKEN が設定されていません。" in examined
    assert "販売店に確認してください。" in examined


def test_a_new_channel_sends_alerts_and_hears_commands_at_its_route(harbour):
    harbour.env["PAGER_TOKEN"] = TOKEN
    harbour.listen()
    harbour.jma.publish(office(minutes_ago(50), "gale"))
    harbour.start()
    harbour.until(lambda: re.search(r"\[bell\] .*GALE WARNING", harbour.output))
    assert post(harbour, f"{NUMBER} help", "wrong") == 401
    assert post(harbour, f"{NUMBER} help", TOKEN) == 200
    harbour.until(lambda: "/subscribe" in harbour.output)
    assert harbour.stop() == 0
    assert NUMBER not in harbour.output
    assert NUMBER.encode() not in harbour.state.read_bytes()
