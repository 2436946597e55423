from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

from data.sync.turns import LONGEST_SYNC, end_turn, give_up_turn, read_state, record_outcome, take_turn

HOUR = timedelta(hours=1)


def is_due(database, after=timedelta()):
    return read_state(database).is_due(HOUR, datetime.now(UTC) + after)


def test_of_servers_that_find_it_due_together_one_gets_the_turn(database):
    seen = read_state(database)
    with ThreadPoolExecutor(4) as pool:
        turns = list(pool.map(lambda node: take_turn(database, seen, node), "abcd"))
    assert [turn for turn in turns if turn] == [1]


def test_next_is_due_after_the_interval_and_sooner_after_a_failure(database):
    assert is_due(database)
    record_outcome(database, "a")
    assert [is_due(database, HOUR / 2), is_due(database, HOUR)] == [False, True]
    record_outcome(database, "a", "unavailable")
    assert [is_due(database), is_due(database, HOUR / 2)] == [False, True]
    assert read_state(database).succeeded_at is not None


def test_turn_of_a_server_that_died_or_stopped_passes_on(database):
    first = take_turn(database, read_state(database), "a")
    assert [is_due(database), is_due(database, LONGEST_SYNC)] == [False, True]
    second = take_turn(database, read_state(database), "b")
    end_turn(database, first, "failed")
    assert read_state(database).problem == ""
    give_up_turn(database, second)
    assert is_due(database)
