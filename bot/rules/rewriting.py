"""Changes some of the values inside a stored record, whatever its type."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from typing import Any


def rewritten(record: Any, change: Callable[[Any], Any]) -> Any:
    """The record with `change` applied to each plain value in it, however deep in its fields, tuples and sets."""
    if type(record) in (tuple, frozenset):
        return type(record)(rewritten(one, change) for one in record)
    if is_dataclass(record) and not isinstance(record, type):
        return replace(record, **{one.name: rewritten(getattr(record, one.name), change) for one in fields(record)})
    return change(record)
