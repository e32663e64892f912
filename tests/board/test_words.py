"""The board looks its words up from templates too, where the catalogue's own tests cannot see."""

import re

from bot.board.weather import PRODUCTS
from bot.catalogue import operator_page
from bot.ships.progress import Deviation
from bot.store.records import Outcome
from bot.views.ship_standing import Standing
from tests.support.harbour import ROOT


def test_the_board_uses_every_word_on_its_page_and_no_other():
    paths = [*(ROOT / "bot").rglob("*board*.py"), *(ROOT / "bot/board").rglob("*.[ph]*[yl]")]
    source = "".join(path.read_text(encoding="utf-8") for path in paths)
    used = set(re.findall(r"""\b(?:t|words|self)\(["']([\w.-]*\w)["']""", source))
    used |= set(re.findall(r'"board\.(?!css|js)(\w+)"', source))
    used |= {f"standing.{one}" for one in (*Standing, "confirmed")} | {f"product.{one}" for one in PRODUCTS}
    used |= {f"outcome.{one}" for one in (*Outcome, "drill")}
    used |= {f"deviation.{one}" for one in Deviation}
    assert used == operator_page("en", "board").keys()
