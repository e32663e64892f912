"""The writes that wait for a commit, and how many small ones are joined into a few statements.

Each statement costs PostgreSQL a plan. With SQLite it costs the event loop its turn at the interpreter's lock, which is
slow to come back while a chart is being drawn. An office of 1,000 ships can have thousands of rows in one commit.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, groupby

Statement = tuple[str, Sequence[object]]
# The writes that are waiting, in order. If a write's key names its row, a later write to that row replaces it. A write
# that must never be replaced has a bare `object()` as its key.
Writes = dict[object, Statement]

_ROW = re.compile(r"VALUES (\([?, ]+\))")
_TABLE = re.compile(r"(?:INTO|FROM|UPDATE) (\w+)")
_SIZES = (64, 16, 4, 1)  # They are few, because SQLite keeps every statement that it has prepared.


def add_write(writes: Writes, key: object, statement: Statement) -> None:
    writes.pop(key, None)
    writes[key] = statement


def batched(writes: Writes) -> Iterator[Statement]:
    """Yields statements with the same effect as the writes.

    Only the writes to one table keep their order, so no write may read another table.
    """
    by_table = sorted(writes.items(), key=lambda write: _table_of(write[1][0]))
    for sql, run in groupby(by_table, key=lambda write: write[1][0]):
        keys, statements = zip(*run, strict=True)
        # PostgreSQL refuses a statement that updates one row twice.
        if not _has_a_row(sql) or ("DO UPDATE" in sql and any(type(key) is object for key in keys)):
            yield from statements
            continue
        done = 0
        for size in _SIZES:
            while len(statements) - done >= size:
                rows = (values for _, values in statements[done : done + size])
                yield _for_rows(sql, size), tuple(chain.from_iterable(rows))
                done += size


@lru_cache(maxsize=128)
def _table_of(sql: str) -> str:
    return str(_TABLE.findall(sql)[0])


@lru_cache(maxsize=128)
def _has_a_row(sql: str) -> bool:
    """Whether all its values are in one `VALUES (?, …)`, which can then be repeated."""
    row = _ROW.search(sql)
    return row is not None and row[1].count("?") == sql.count("?")


@lru_cache(maxsize=128)
def _for_rows(sql: str, count: int) -> str:
    return _ROW.sub(lambda row: "VALUES " + ", ".join([row[1]] * count), sql)
