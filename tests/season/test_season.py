from tests.season.mishaps import STOPPED
from tests.season.season import BEGINS, MOST_UNKNOWN, Season
from tests.season.weather import DAY


async def test_no_reader_has_anything_against_the_bot_after_twelve_days(tmp_path):
    """The bot is stopped for eight of them, which keeps this short. `benchmarks.season` runs the long ones."""
    season = Season(seed=1, days=12, folder=tmp_path)
    await season.run()
    outages = season.mishaps.outages
    assert not season.findings, "\n".join(map(str, season.findings))
    assert season.share_unknown < MOST_UNKNOWN
    assert season.confirmations > 10
    assert any(one.kind == STOPPED and one.begins + 7 * DAY < one.ends < BEGINS + 11 * DAY for one in outages)
