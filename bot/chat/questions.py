"""/now, /forecast and /map: answers from the view of a place."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from bot.chat.conversation import Conversation, Reply
from bot.chat.days import Day, forecasts_on
from bot.chat.place_names import not_found, read_places
from bot.errors import InputError
from bot.messages.answers import cautions, forecasts_of, heading, overview
from bot.messages.charts import chart_for, charts_of, warned_in
from bot.messages.compose import Dated
from bot.messages.message import Section
from bot.messages.wording.places import briefly
from bot.rules.scope import Scope
from bot.sea.geography.areas import REGIONAL_AREAS
from bot.subscriptions.coordinates import read_position
from bot.subscriptions.lookup import folded
from bot.subscriptions.subscription import Watch
from bot.views.everywhere import everywhere_view
from bot.views.place import PlaceView, place_view
from bot.views.verdict import Verdict


def watch_for(words: str) -> Watch:
    with suppress(InputError):
        position = read_position(words)
        return Watch(position=position, label=str(position))
    return read_places(words).watch


def _about_waters(talk: Conversation, sections: Callable[[PlaceView], list[Dated]]) -> Reply:
    """Answers about the place named, or else the chat's own waters. If a day is named, it gives that day's forecast."""
    interests = talk.interests
    if not _watches_called(talk, talk.request.argument):  # a ship may be called Tomorrow
        talk = talk.about_its_day()
    if words := talk.request.argument:
        try:
            watches = _watches_called(talk, words) or (watch_for(words),)
        except InputError as error:
            return not_found(talk, error, f"forecast {talk.day}" if talk.day else talk.request.command)
        interests = replace(interests, watches=watches, position_at=None, ships=(), ended=())
    if not interests.watches:
        return talk.aside(talk.say("chat.no_waters"))
    view = place_view(Scope.of(interests, talk.situation.atlas), talk.situation, talk.now)
    reply = talk.report(_on_a_day(talk, view, talk.day) if talk.day else sections(view))
    # Anyone may press a button under an alert, so the answers must not fill the chat.
    return replace(reply, private=talk.request.pressed)


def _watches_called(talk: Conversation, name: str) -> tuple[Watch, ...]:
    return tuple(watch for watch in talk.interests.watches if watch.label and folded(watch.label) == folded(name))


def _on_a_day(talk: Conversation, view: PlaceView, day: Day) -> list[Dated]:
    """Returns what is in force now, and then the day's forecast.

    "No warning" is left out, since it would be taken to hold for that day.
    """
    timezone, composer = talk.chat.interests.timezone, talk.composer
    date = day.date(talk.now, timezone)
    has_news = view.verdict is not Verdict.NONE or view.cyclones or view.notice
    sections = overview(composer, view) if has_news else []
    forecasts = forecasts_on(view.forecasts, date, timezone)
    if forecasts or not view.forecasts:
        sections += forecasts_of(composer, replace(view, forecasts=tuple(forecasts), voyages=()))
    covered = {said.what.area for said in forecasts}
    if lacking := [said.what.area for said in view.forecasts if said.what.area not in covered]:
        sections.append((Section(talk.say("plain.not_yet_forecast", where=briefly(lacking), date=date)), None))
    return sections


def now(talk: Conversation) -> Reply:
    return _about_waters(talk, lambda view: overview(talk.composer, view))


def forecast(talk: Conversation) -> Reply:
    return _about_waters(talk, lambda view: cautions(talk.composer.book, view) + forecasts_of(talk.composer, view))


def now_and_forecast(talk: Conversation) -> Reply:
    """Answers a question about the weather with the warnings first, and then the forecast."""
    return _about_waters(talk, lambda view: overview(talk.composer, view) + forecasts_of(talk.composer, view))


def map_(talk: Conversation) -> Reply:
    situation, picture, interests = talk.situation, talk.situation.picture, talk.interests
    shown = interests if interests.watches else replace(interests, watches=(Watch(frozenset(REGIONAL_AREAS)),))
    view = place_view(Scope.of(shown, situation.atlas), situation, talk.now)
    reply = talk.report(heading(talk.composer.book, view, "overview.now"))
    everywhere = everywhere_view(situation, talk.now)
    if everywhere.issued is None:
        return reply
    issued = max((one.issue.issued for one in everywhere.regional), default=everywhere.issued)
    regional = replace(chart_for(interests, issued), warned=warned_in(picture))
    return replace(reply, charts=tuple(charts_of(view.standing, interests, picture)) or (regional,))
