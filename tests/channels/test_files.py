"""Where a file is fetched from, since the request carries the bot's token."""

import pytest

from bot.channels.line.api import content_url
from bot.channels.slack.files import is_slacks_own


@pytest.mark.parametrize(
    ("url", "is_its_own"),
    [
        ("https://files.slack.com/files-pri/T1-F1/download/naha.rtz", True),
        ("http://files.slack.com/files-pri/T1-F1/download/naha.rtz", False),
        ("https://files.slack.com.example.com/naha.rtz", False),
        ("https://files.slack.com@example.com/naha.rtz", False),
        ("https://files.slack.com:x/naha.rtz", False),
        ("", False),
    ],
)
def test_slacks_token_goes_only_to_slacks_own_host(url, is_its_own):
    assert is_slacks_own(url, "https://slack.com/api") is is_its_own


def test_line_has_its_own_host_for_files_and_a_stand_in_for_its_api_serves_them_itself():
    assert content_url("https://api.line.me/v2/bot/") == "https://api-data.line.me/v2/bot/"
    assert content_url("http://127.0.0.1:9/v2/bot/") == "http://127.0.0.1:9/v2/bot/"
