"""The pacing, against a simulated queue: two cores, of which a call's one turn gets what other work leaves."""

import heapq

import numpy as np
import pytest

from app.server.capacity import lines_held
from app.server.pacing import Pacing

COST = 0.2


def simulate(arrivals, free_share=0.55, estimate=COST):
    """The calls taken, and how long each one's turn waited."""
    random, pacing = np.random.default_rng(0), Pacing(2, estimate, 0, 2)
    events, free_at, waits, talking = [(at, "ring", 0) for at in arrivals], [0.0, 0.0], [], 0
    heapq.heapify(events)
    while events:
        now, kind, value = heapq.heappop(events)
        room = pacing.has_room(talking, now)
        if kind == "ring" and room:
            pacing.call_taken()
            talking += 1
            heapq.heappush(events, (now + random.uniform(5, 10), "turn", COST * random.uniform(0.5, 1.5)))
        elif kind == "turn":
            start = max(now, heapq.heappop(free_at))
            heapq.heappush(free_at, start + value / free_share)
            heapq.heappush(events, (start + value / free_share, "reply", start + value / free_share - value - now))
            heapq.heappush(events, (start + 6, "end", value))
        elif kind == "reply":
            pacing.turn_answered(value)
            pacing.audio_waited(value, now)
            waits.append(value)
        elif kind == "end":
            pacing.call_ended(value)
            talking -= 1
    return np.array(waits)


def at_random(rate, seconds):
    return np.sort(np.random.default_rng(1).uniform(0, seconds, round(rate * seconds))).tolist()


@pytest.mark.parametrize(("free_share", "estimate"), [(0.55, COST), (0.55, COST / 2), (0.45, COST), (0.9, 2 * COST)])
def test_offered_three_times_what_it_holds_it_serves_most_of_that_in_time(free_share, estimate):
    most = 2 * free_share / COST
    waits = simulate(at_random(3 * most, 600), free_share, estimate)
    assert np.quantile(waits, 0.95) < 0.9
    assert len(waits) > 0.3 * most * 600


def test_a_burst_on_a_cold_start_is_not_let_in_whole():
    waits = simulate(np.linspace(0, 2, 96).tolist())
    assert 10 < len(waits) < 30 and waits.max() < 1


def test_however_cheap_recognition_is_it_takes_no_more_calls_than_sip_can_carry():
    pacing, taken, sip_cost, seconds = Pacing(2, 0.01, 0, 2), 0, 0.11, 15
    for now in at_random(100, seconds):
        if pacing.has_room(taken, now):
            pacing.call_taken()
            taken += 1
    assert 0.4 < taken * sip_cost / (2 * seconds) < 0.6


def rate_taken(sip_cores, all_cores):
    """Calls a second, after five minutes in which no turn was late."""
    pacing, taken = Pacing(2, 0.1, 0, all_cores), []
    for now in np.arange(0, 360, 0.05):
        pacing.sip_used(0.05 * sip_cores)
        if pacing.has_room(100, now):
            pacing.call_taken()
            taken.append(now)
    return sum(now >= 300 for now in taken) / 60


@pytest.mark.parametrize("sip_cores", [0.2, 0.5, 0.8])
def test_with_no_late_turn_to_warn_it_the_machine_is_still_not_filled(sip_cores):
    assert 1 < sip_cores + 0.1 * rate_taken(sip_cores, 2) < 1.2


def test_sip_on_other_cores_takes_nothing_from_recognition():
    assert rate_taken(1.5, 8) == rate_taken(0, 8) > 10


def test_a_faster_turn_gives_more_lines_until_sip_is_the_limit():
    assert lines_held(0.1, 2) < lines_held(0.05, 2) < lines_held(0.02, 2) == lines_held(0.005, 2)


def test_a_machine_with_room_refuses_nothing():
    assert len(simulate(at_random(1, 600))) == 600


def test_a_few_callers_who_all_ring_at_once_are_all_served():
    waits = simulate([round_ + 0.01 * caller for round_ in range(0, 200, 20) for caller in range(20)])
    assert len(waits) == 200 and np.quantile(waits, 0.95) < 0.9


def test_it_never_locks_itself_shut():
    pacing = Pacing(2, 100, 0, 2)
    pacing.audio_waited(5, 0)
    assert pacing.has_room(3, 1) and not pacing.has_room(4, 1)
