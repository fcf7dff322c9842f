"""Time limits, on stand-in clocks."""

from types import SimpleNamespace

import pytest

from catchment.jobs.job import Failure
from catchment.jobs.workers.deadline import Deadline
from catchment.model.pauses import Pauses


@pytest.fixture
def machine():
    machine = SimpleNamespace(now=0.0, worked=0.0, stops=[])
    pauses = Pauses(lambda: machine.now, lambda: machine.worked)
    pauses.look()
    deadline = Deadline(600, lambda: machine.stops.append(machine.now), lambda: machine.now - pauses.total_s())
    deadline.allow(100)

    def awake(seconds):
        for _ in range(seconds):
            machine.now += 1
            pauses.look()
            deadline.check()

    machine.awake, machine.check = awake, deadline.check
    return machine


def test_a_task_is_asked_to_stop_once_and_killed_only_later(machine):
    machine.awake(831)
    assert machine.stops == [711]
    with pytest.raises(Failure, match="out_of_time"):
        machine.awake(1)


def test_a_night_asleep_does_not_count(machine):
    machine.awake(700)
    machine.now += 8 * 3600
    machine.check()
    machine.awake(9)
    assert not machine.stops
    machine.awake(2)
    assert machine.stops


def test_a_long_stretch_of_compiled_code_is_no_pause(machine):
    machine.now += 800
    machine.worked += 800
    machine.check()
    assert machine.stops
