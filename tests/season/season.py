"""One season from a seed: the weather is issued, the ships sail, the bot runs, and oracles listen in each chat."""

from datetime import UTC, datetime, timedelta, timezone
from random import Random

from tests.season.chats import REPORT_EVERY, Office, fleet
from tests.season.crew import Crew
from tests.season.driver import Bot
from tests.season.feeds import Site
from tests.season.mishaps import GRACE, STOPPED, Mishaps
from tests.season.oracles.base import World
from tests.season.oracles.confirming import ConfirmationOracle
from tests.season.oracles.listener import oracles_for
from tests.season.oracles.unknown_data import UnknownDataOracle
from tests.season.products import PRODUCTS
from tests.season.truth import Truth
from tests.season.voyagers import voyagers
from tests.season.weather import DAY, Weather

BEGINS = datetime(2027, 1, 5, tzinfo=timezone(timedelta(hours=9)))
MOST_UNKNOWN = 0.1  # of the time. It excuses silence, so a bot that was always unknown would have no findings

_POLL_EVERY = timedelta(minutes=6)
_WEATHER_BEFORE = 4 * DAY  # so that the bot starts in the middle of things
_ASKING_CHANCE = 0.04  # for each chat at each report
_ROLL_CHANCE = 0.25  # likewise for an office, since its roll must be asked for while an alert waits


def issued(seed, days):
    """Each product has its own dice, so that adding one leaves the others as they were."""
    weather = Weather(Random(f"{seed} weather"), BEGINS - _WEATHER_BEFORE, BEGINS + days * DAY)
    return Truth(issue for product in PRODUCTS for issue in product(weather, Random(f"{seed} {product.__module__}")))


class Season:
    def __init__(self, seed, days, folder):
        self._ends = BEGINS + days * DAY
        self._random = Random(f"{seed} questions")
        self.truth = issued(seed, days)
        self.mishaps = Mishaps.drawn(Random(f"{seed} mishaps"), self.truth.issues, BEGINS, self._ends)
        self._voyagers = voyagers(BEGINS)
        desk = Office("Voyage desk", tuple(ship for ship in self._voyagers if ship.between))
        self.chats = [*fleet(Random(f"{seed} tracks")), *self._voyagers, desk]
        self._crews = {chat.name: Crew(Random(f"{seed} {chat.name}")) for chat in self.chats if chat.office}
        world = World(self.truth, self.mishaps)
        self.findings = world.findings
        self.alerts = self.confirmations = 0
        self._oracles = {chat.name: oracles_for(chat, world) for chat in self.chats}
        self._bot = Bot(folder, Site(self.truth, self.mishaps), self.chats)
        self._started = BEGINS

    @property
    def share_unknown(self):
        """Of the time that the bot was running, over all the chats that watch some waters."""
        oracles = [its[UnknownDataOracle] for its in self._oracles.values() if UnknownDataOracle in its]
        return sum(oracle.looks_unknown for oracle in oracles) / sum(oracle.looks for oracle in oracles)

    async def run(self, stop=lambda now: False):
        now = BEGINS
        try:
            while now < self._ends and not stop(now):
                if self.mishaps.at(now) != STOPPED:
                    await self._step(now)
                elif self._bot.running:
                    await self._bot.stop()
                now += _POLL_EVERY
        finally:
            if self._bot.running:
                await self._bot.stop()

    async def _step(self, now):
        starting, reporting = not self._bot.running, not (now - BEGINS) % REPORT_EVERY
        if starting:
            await self._start(now)
        self._bot.suffer(self.mishaps.fault_at(now))
        await self._confirm(now)
        if reporting:
            await self._sail(now)
        for post in await self._bot.poll(now):
            self.alerts += not post.edits
            for oracle in self._oracles[post.chat].values():
                oracle.alerted(post, now)
            if crew := self._crews.get(post.chat):
                crew.reads(post, now)
        for oracle in self._every_oracle():
            oracle.polled(now)
        if reporting and now - self._started >= GRACE:
            for oracle in self._every_oracle():
                oracle.look(now)
            for chat in self.chats:
                if self._random.random() < (_ROLL_CHANCE if chat.ships else _ASKING_CHANCE):
                    await self._ask(chat, now)

    async def _start(self, now):
        """The questions that waited for the bot are answered before its first poll."""
        self._bot.start(now)
        self._started = now
        for oracle in self._every_oracle():
            oracle.resumed(now)
        for chat in self.chats:
            await self._ask(chat, now)

    async def _confirm(self, now):
        for name, crew in self._crews.items():
            for one in crew.take_arrived(now):
                if one.button:
                    await self._bot.say(name, one.button, now, pressed=True)
                else:
                    await self._bot.say(name, "ok", now, sent_at=one.given_at.astimezone(UTC))
                self._oracles[name][ConfirmationOracle].confirmed(one, now)
                self.confirmations += 1

    async def _sail(self, now):
        for ship in self._voyagers:
            if ship.turn_round(now):
                self._bot.reload()
            if position := ship.report(now):
                await self._bot.share_location(ship.name, position, now)
        for ship in (chat for chat in self.chats if chat.position and chat.sail(now)):
            if ship.types:
                typed = ship.position.as_typed
                answer = await self._bot.say(ship.name, f"position {typed[:4] if ship.has_mistyped else typed}", now)
            else:
                answer = await self._bot.share_location(ship.name, ship.position, now)
            self._pass_on(ship, "position", answer, now)

    async def _ask(self, chat, now):
        for command in ("fleet",) if chat.ships else ("now", "typhoon") if chat.posts else ():
            self._pass_on(chat, command, await self._bot.say(chat.name, command, now), now)

    def _pass_on(self, chat, command, answer, now):
        for oracle in self._oracles[chat.name].values():
            oracle.answered(command, answer, now)

    def _every_oracle(self):
        """The offices come after their ships, so that they are judged by what those now believe."""
        return (oracle for its in self._oracles.values() for oracle in its.values())
