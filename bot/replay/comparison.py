"""What changed between two bulletins: what a chat that watches everything would be told."""

from dataclasses import replace
from datetime import timedelta

from bot.catalogue.text import text
from bot.engine.planned import summaries
from bot.errors import InputError
from bot.messages import answers
from bot.messages.compose import Composer
from bot.messages.message import Message
from bot.messages.phrasebook import Phrasebook
from bot.rules.changes import Change, Reason, Verb
from bot.rules.decide import decide
from bot.rules.scope import Place, Scope
from bot.rules.situation import Situation
from bot.rules.told import Topic
from bot.sea.bulletin import Bulletin, Issue, Product
from bot.sea.geography.areas import EVERYWHERE
from bot.sea.geography.atlas import Atlas
from bot.sea.geography.gazetteer import COASTS, PORTS
from bot.sea.picture import Picture
from bot.store.records import ChangeSummary
from bot.subscriptions.settings.table import TYPHOONS
from bot.subscriptions.settings.values import DEFAULTS
from bot.subscriptions.subscription import Coastal, Interests, Watch


def compare(old: Bulletin, new: Bulletin, book: Phrasebook) -> tuple[Message | None, list[ChangeSummary]]:
    """Returns the message and the list of changes that `new` would cause after `old`.

    The bulletins are taken in the order given, whatever their dates, and a drill is treated as real.
    """
    if not _related(old.issue, new.issue):
        old_series, new_series = (bulletin.issue.series.strip("/").replace("/", " ") for bulletin in (old, new))
        raise InputError(text("replay.different_series", old=old_series, new=new_series))
    now = max(new.issue.sent, old.issue.sent + timedelta(seconds=1))
    before = Picture().with_(replace(old, issue=replace(old.issue, drill=False)))
    after = before.with_(replace(new, issue=replace(new.issue, drill=False, sent=now)))

    atlas = Atlas()
    scope = Scope.of(Interests((Watch(EVERYWHERE, settings=DEFAULTS.with_value(TYPHOONS, 1500.0)),)), atlas)
    scope = replace(scope, coasts=dict.fromkeys(COASTS, True), ports=dict.fromkeys(PORTS, Coastal.ADVISORIES))
    if new.issue.product is Product.STORM_PROBABILITIES:  # Only ports are given these.
        scope = replace(scope, typhoons=dict.fromkeys(map(Place.of_port, PORTS.values()), TYPHOONS.default))
    # The first message is dated a day earlier, so that a cyclone's daily update is due by the second bulletin.
    first = decide(scope, Situation(before, atlas), {}, old.issue.sent - timedelta(days=1))
    changes = [
        _without_a_viewpoint(change)
        for change in decide(scope, Situation(after, atlas), {one.subject: (one.memo,) for one in first}, now)
        if change.news
    ]
    earlier = {code: said.what for code, said in before.forecasts.items()}
    forecasts = [said for code, said in after.forecasts.items() if said.what != earlier.get(code)]
    if not changes and not forecasts:
        return None, []
    composer = Composer(book, "umiwatch", unabridged=True)
    sections = composer.sections(changes) + (answers.forecasts(composer, forecasts) if forecasts else [])
    revised = [ChangeSummary(change=Verb.REVISED, what="other", area=one.what.area.code) for one in forecasts]
    return composer.message(sections), summaries(changes) + revised


def _related(old: Issue, new: Issue) -> bool:
    families = {old.product.family, new.product.family}
    if families == {Product.HIGH_SEAS}:
        return True
    if families == {Product.TSUNAMI}:  # JMA adds the ids of later earthquakes to an event's
        return not set(old.event.split()).isdisjoint(new.event.split())
    same_waters = not old.waters or not new.waters or not set(old.waters).isdisjoint(new.waters)
    return (old.product, old.event) == (new.product, new.event) and same_waters


def _without_a_viewpoint(change: Change) -> Change:
    """Turns a cyclone's "raised" into "revised" if it only entered a zone, since `diff` has no place of its own."""
    if change.subject.topic is Topic.CYCLONE and change.reason is Reason.ZONE:
        return replace(change, verb=Verb.REVISED, reason=None)
    return change
