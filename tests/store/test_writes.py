"""A commit's writes are joined into fewer statements, which must leave what they would have left one by one."""

import random
from contextlib import closing

from bot.rules.told import NoticeMemo, Subject, Topic
from bot.store import opening
from bot.store.records import Outcome
from bot.store.store import Store
from bot.store.writes import batched
from tests.support.weather import at


def test_hundreds_of_mixed_writes_leave_the_last_for_each_row_and_the_log_in_order(state):
    dice, told, waiting, logged = random.Random(1), {}, set(), []
    with closing(Store(opening.to_add_to(state))) as store:
        for number in range(1500):
            chat, place = f"chat {dice.randrange(3)}", dice.randrange(60)
            subject = Subject(Topic.UNKNOWN, str(place), "? ' %s")
            if number // 100 % 3 == 2 or dice.random() < 0.05:  # Long runs of each kind, and some that are broken.
                store.save_told(chat, subject, (), None)
                store.unpost(chat, place)
                told.pop((chat, subject), None)
                waiting.discard((chat, place))
            else:
                told[chat, subject] = (NoticeMemo(at(0), str(number)),)
                store.save_told(chat, subject, told[chat, subject], None)
                store.post(chat, place, at(0))
                waiting.add((chat, place))
            store.log.add(at(0), chat, "name", Outcome.DELIVERED, str(number), "[]")
            logged.append(str(number))
            if number % 200 == 199 or number == 1499:
                store.commit()
                assert {(chat, subject): beliefs for chat, subject, beliefs, _ in store.told()} == told
                assert store.waiting() == len(waiting)
        assert [entry.text for entry in store.log.entries()] == logged


def test_one_row_may_be_updated_many_times_in_a_commit(state):
    sql = "INSERT INTO facts VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value"
    with closing(opening.to_add_to(state)) as database:
        for number in range(20):
            database.write(sql, "count", str(number))
        database.commit()
        assert Store(database).fact("count", int) == 19


def test_a_thousand_rows_for_each_of_two_tables_take_a_few_dozen_statements():
    writes = {object(): (f"INSERT INTO {table} VALUES (?)", (row,)) for row in range(1000) for table in ("one", "two")}
    assert len(list(batched(writes))) < 50
