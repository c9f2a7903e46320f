"""Bad links, in simulated time."""

import asyncio
import logging
import random
from contextlib import suppress
from datetime import timedelta

import pytest

from simulator.esp_link import IDLE_S
from simulator.wire import join
from tests.helpers import on_the_sun, pulses_in, run_until
from tracker import (
    Fault,
    Keeper,
    LinkError,
    Mode,
    NoAnswerError,
    NotATrackerError,
    Part,
    Tracker,
    WrongTrackerError,
)


def keep(rig, tracker=None):
    return rig.loop.create_task(Keeper(tracker or rig.tracker, "Roof", rig.machine.now).run())


def peer(on_open=lambda transport: None, on_data=lambda transport, data: None):
    """An opener whose far end is no tracker."""

    class Peer(asyncio.Protocol):
        def connection_made(self, transport):
            self.transport = transport
            on_open(transport)

        def data_received(self, data):
            on_data(self.transport, data)

    async def opener(client):
        join(client, Peer())

    return opener


@pytest.fixture
def kept(rig):
    rig.bridge.idle_s = IDLE_S
    rig.status()
    keep(rig)
    return rig


@pytest.mark.parametrize("noise", [0.002, 0.02])
def test_on_a_noisy_line_a_command_takes_effect_once_or_reports_failure(rig, noise):
    rig.do(rig.tracker.jog(Part.PRIMARY, 1, wait=True))
    confirmed = 0
    for _ in range(100):
        rig.status()
        before = rig.machine.truth().primary_deg
        rig.wire.noise, failed = noise, True
        with suppress(LinkError):
            rig.do(rig.tracker.command("jog", axis=Part.PRIMARY, degrees=1))
            failed = False
        rig.wire.noise = 0
        rig.run(2)
        times = round(rig.machine.truth().primary_deg - before, 2)
        assert times == 1 or (failed and times == 0)
        confirmed += not failed
    assert confirmed > 70


@pytest.mark.parametrize("outage_s", [1, 12, 47, 200])
def test_a_dead_link_shows_within_30_s_and_a_restored_one_within_10_s(kept, outage_s):
    kept.run(outage_s % 5)
    kept.bridge.vanish()
    run_until(kept, lambda: not kept.tracker.connected, 30)
    kept.run(outage_s)
    kept.boot_bridge()
    run_until(kept, lambda: kept.tracker.connected, 10)


def test_a_reply_does_not_replace_the_newer_push_that_came_with_it(rig):
    rig.status()
    (to_client,), held = rig.wire.listeners, []
    rig.wire.listeners[:] = [held.append]
    asking = rig.loop.create_task(rig.tracker.refresh())
    rig.run(0.1)
    rig.machine.change(emergency=True)
    rig.run(0.3)
    rig.loop.call_soon(to_client, b"".join(held))
    assert rig.loop.run_until_complete(asking).mode is Mode.STOPPED
    rig.wire.listeners[:] = [to_client]


def test_a_quiet_link_is_not_dropped(kept):
    kept.run(IDLE_S * 2 + 1)
    assert (kept.tracker.connected, kept.bridge.accepted) == (True, 1)


def test_the_bridge_drops_a_client_that_says_nothing(rig):
    rig.bridge.idle_s = IDLE_S
    rig.status()
    rig.run(IDLE_S + 1)
    assert not rig.tracker.connected


def test_a_bridge_that_accepts_and_closes_for_an_hour_is_one_warning(rig, caplog):
    openings = []
    tracker = Tracker(peer(lambda transport: (openings.append(1), transport.close())))
    keep(rig, tracker)
    with caplog.at_level(logging.INFO):
        rig.run(3600)
    assert [record.levelname for record in caplog.records] == ["WARNING"]
    assert 60 < len(openings) < 150


def test_the_bridges_boot_garbage_and_log_command_nothing(kept):
    kept.do(kept.tracker.park(wait=True))
    settings = kept.tracker.settings
    kept.boot_bridge()
    assert pulses_in(kept, 30) == 0
    assert (kept.status().mode, kept.tracker.settings) == (Mode.PARKED, settings)


def test_connecting_does_not_make_the_bridge_reset_the_tracker(rig):
    rig.do(rig.tracker.point(100, 40))
    rig.do(rig.tracker.connect())
    assert rig.status().mode is Mode.MANUAL
    rig.do(peer(lambda transport: transport.write(b"?\n"))(rig.bridge.accept()))
    rig.run(2)
    assert rig.status().mode is Mode.TRACKING, "that payload does reset it"


def test_a_second_client_is_served_too_and_neither_command_doubles(kept):
    other = Tracker(kept.bridge.open)
    kept.do(other.connect())
    keep(kept, other)
    before = kept.machine.truth().primary_deg
    for _ in range(10):
        kept.do(kept.tracker.jog(Part.PRIMARY, 1))
        kept.do(other.jog(Part.PRIMARY, 0.1))
    kept.run(5)
    assert kept.machine.truth().primary_deg - before == pytest.approx(11, abs=0.01)


@pytest.mark.parametrize(
    ("opener", "error"),
    [
        (peer(), NoAnswerError),
        (peer(on_data=lambda transport, data: transport.write(data)), NotATrackerError),
        (peer(lambda transport: transport.write(b"SSH-2.0-x\r\n")), NotATrackerError),
        (peer(lambda transport: transport.write(b"!" + b"1" * 500_000)), NotATrackerError),
    ],
    ids=["silence", "echo", "banner", "flood"],
)
def test_what_is_no_tracker_is_refused_by_name(rig, opener, error):
    with pytest.raises(LinkError) as caught:
        rig.do(Tracker(opener).connect())
    assert caught.type is error


def test_a_flood_toward_the_tracker_does_not_keep_it_from_its_work(rig):
    rig.machine.change(wind_ms=25)
    for _ in range(200):
        rig.wire.send(b"$1 1 1*7 1\n" * 100)
        rig.run(0.1)
    assert rig.machine.truth().elevation > 89.9


def test_a_tracker_that_takes_anothers_port_gets_none_of_its_commands(rig):
    stranger = Tracker(rig.bridge.open, "0000beef")
    with pytest.raises(WrongTrackerError, match="expected tracker 0000beef, but tracker 51a7ed01"):
        rig.do(stranger.connect())
    with pytest.raises(LinkError):
        rig.do(stranger.park())
    assert rig.status().mode is Mode.TRACKING


def test_that_holds_when_the_boards_are_swapped_behind_an_open_link(rig):
    rig.status()
    other = Tracker(rig.bridge.open)
    rig.do(other.connect())
    rig.do(other.name("0000beef"))
    with pytest.raises(WrongTrackerError):
        rig.do(rig.tracker.park())
    assert rig.loop.run_until_complete(other.refresh()).mode is Mode.TRACKING


@pytest.mark.parametrize("rtc", ["stopped", "junk"])
def test_the_keeper_heals_a_lost_clock_and_keeps_it(make_rig, rtc):
    rig = make_rig("native", world={"rtc": rtc})
    assert rig.status().fault is Fault.CLOCK_INVALID
    keep(rig)
    rig.run(2 * 3600)
    assert rig.status().fault is Fault.NONE
    assert on_the_sun(rig)


def test_the_keeper_corrects_a_clock_that_is_off(kept):
    kept.do(kept.tracker.set_time(kept.machine.now() + timedelta(minutes=9)))
    kept.run(6)
    assert kept.status().time == pytest.approx(kept.machine.now().timestamp(), abs=2)


def test_a_session_number_that_comes_up_again_does_no_harm(rig, monkeypatch):
    monkeypatch.setattr(random, "randrange", lambda start, *rest: start + 100)
    for period_s in range(60, 66):
        # Each new host draws what the last one did.
        rig.do(rig.tracker.close())
        rig.tracker = Tracker(rig.bridge.open)
        for _ in range(period_s % 2 + 1):
            rig.do(rig.tracker.configure({"period_s": period_s}))
            rig.do(rig.tracker.stop())
        assert rig.tracker.settings.period_s == period_s


def test_only_a_reset_raises_the_count_of_greetings_even_just_after_a_change_of_settings(rig):
    tracker = rig.tracker
    rig.do(tracker.command("begin"))
    before = tracker.greetings
    rig.do(tracker.configure({"period_s": 120}))
    rig.do(tracker.command("begin"))
    assert tracker.greetings == before

    refresh = tracker.refresh

    async def reset_first():
        rig.machine.change(reset=True)
        await asyncio.sleep(2)
        return await refresh()

    tracker.refresh = reset_first
    rig.do(tracker.configure({"period_s": 180}))
    rig.do(tracker.command("begin"))
    assert tracker.greetings > before
