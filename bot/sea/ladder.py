"""The base of every enum whose members are in an order that matters, such as the classes of a warning."""

from enum import StrEnum
from functools import cached_property


class Ladder(StrEnum):
    @cached_property
    def rank(self) -> int:
        """The member's place in the order in which the members are written, from 0."""
        return list(type(self)).index(self)
