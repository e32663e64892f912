"""A chat as it is at one time: each of its voyages with the part that is watched, or with the place where it ended."""

from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from bot.ships.progress import Progress
from bot.ships.voyages import Sailing, Voyage, advanced, next_move, sailing_of
from bot.subscriptions.subscription import Chat, Watch


class ChatAtSea(NamedTuple):
    chat: Chat
    progress: tuple[Progress, ...]  # to be stored, and given to the next call
    next_move: datetime | None


def at_sea(chat: Chat, stored: tuple[Progress, ...], now: datetime) -> ChatAtSea:
    """Takes a chat from `chat_of`, and works out where each of its voyages stands now.

    A voyage set in the chat replaces the file's until it ends.
    """
    watches, ended = list(chat.interests.watches), dict[int, Sailing]()
    progress: list[Progress] = []
    is_replaced = False
    voyages = [(number, watch, watch.voyage) for number, watch in enumerate(watches) if watch.voyage]
    for number, watch, voyage in sorted(voyages, key=lambda one: not one[2].from_chat):
        its = next((one for one in stored if one.ship == watch.label and one.sailing.startswith(voyage.key())), None)
        sailing: Sailing | None = None
        if watch.label or not is_replaced:  # A labelled voyage is one of several ships', which a chat cannot replace.
            its = _with_last_report(its, voyage, watch.label, chat)
            sailing = sailing_of(voyage, its, now)
        if sailing and not sailing.has_ended:
            watches[number] = replace(watch, sailing=sailing)
            is_replaced = is_replaced or voyage.from_chat
        else:
            watches[number] = replace(watch, voyage=None)
            if sailing:
                ended[number] = sailing
        progress += [its] if its else []
        if voyage.awaits_line:  # Until it has its line, it cannot recognise its own record.
            progress += (one for one in stored if one.ship == watch.label and one not in progress)
    sailings = [(watches[number].label, watches[number].sailing or ended.get(number)) for number, _, _ in voyages]
    for number, sailing in ended.items():
        others = (one for label, one in sailings if one and one is not sailing and label == watches[number].label)
        if any(_follows(other, sailing, now) for other in others):
            ended[number] = replace(sailing, watched=None, mile=None)
        elif sailing.watched:
            watches[number] = replace(watches[number], berth=sailing)
    moves = (next_move(watch.sailing, now) for watch in watches if watch.sailing)
    interests = replace(
        chat.interests,
        watches=tuple(one for one in watches if one.has_waters or one.mmsi),
        ended=tuple(Watch(label=watches[number].label, sailing=sailing) for number, sailing in ended.items()),
    )
    return ChatAtSea(replace(chat, interests=interests), tuple(progress), min(filter(None, moves), default=None))


def _follows(other: Sailing, ended: Sailing, now: datetime) -> bool:
    """Whether another voyage of the same ship has taken it away from where this one ended."""
    if other.departs is None or ended.departs is None:
        return False
    if other.has_ended:
        return (other.departs, other.voyage.from_chat) > (ended.departs, ended.voyage.from_chat)
    return (ended.timetable.arrives if ended.timetable else ended.departs) < other.departs <= now


def _with_last_report(progress: Progress | None, voyage: Voyage, label: str, chat: Chat) -> Progress | None:
    for watch in chat.interests.watches:
        if watch.label == label and watch.position and watch.position_at:
            moved = advanced(voyage, progress, watch.position, watch.position_at)
            return moved and replace(moved, ship=label)
    return progress
