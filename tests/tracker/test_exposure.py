"""A waiting park ends as the panel truly fares."""

from dataclasses import replace

import pytest

from tests.helpers import FLAT, power_cycle
from tests.released import released_image
from tracker import ExposedError, Exposure, Fault, Mode, OvertakenError, ParkReason
from tracker.exposure import cause_of_exposure

DRIVES = ["stepper", "dc_slew", "dc_actuator"]


@pytest.mark.parametrize("drive", DRIVES)
@pytest.mark.parametrize("reason", [ParkReason.WIND, ParkReason.MANUAL, ParkReason.SNOW])
def test_a_jammed_panel_never_passes_for_parked(make_rig, drive, reason):
    rig = make_rig("native", "2027-06-21T07:00Z", 400, {"drive": drive})
    rig.status()
    claims = []
    rig.tracker.subscribe(lambda: claims.append(rig.tracker.at_park_pose))
    rig.machine.change(jam="secondary")
    with pytest.raises(OvertakenError) as caught:
        rig.do(rig.tracker.park(reason, wait=True))
    assert isinstance(caught.value, ExposedError) == (reason is ParkReason.WIND)
    for _ in range(90):
        rig.run(10)
        assert reason in rig.status().parks
    assert not any(claims)


@pytest.mark.parametrize("drive", DRIVES)
def test_a_park_for_wind_gets_there_in_spite_of_a_fault(make_rig, drive):
    rig = make_rig("native", run_s=400, world={"drive": drive})
    rig.machine.change(jam="secondary")
    rig.do(rig.tracker.reorient(home=True))
    rig.run(900)
    assert rig.status().mode is Mode.FAULT
    rig.machine.change(jam=None)
    rig.do(rig.tracker.park(ParkReason.WIND, wait=True))
    assert rig.machine.truth().elevation > 87


def test_a_tracker_that_is_not_set_up_is_exposed(rig):
    rig.do(rig.tracker.configure({"commissioned": False}))
    power_cycle(rig)
    rig.do(rig.tracker.park(ParkReason.WIND))
    assert rig.tracker.exposure is Exposure.UNCONFIGURED


def test_for_the_released_firmware_it_follows_from_a_stop_or_a_fault(make_rig, tmp_path):
    fast = {"primary_speed_dps": 30, "secondary_speed_dps": 30}
    rig = make_rig("avr", run_s=12, image=released_image(tmp_path), **fast)
    tracker = rig.tracker
    rig.do(tracker.stop())
    assert (tracker.keeps_stow_promise, tracker.exposure) == (False, None)
    rig.do(tracker.park(ParkReason.WIND))
    assert (rig.machine.truth().elevation < 60, tracker.exposure) == (True, Exposure.STOPPED)
    rig.do(tracker.release_stop())
    assert tracker.exposure is None
    rig.do(tracker.park(ParkReason.WIND, wait=True))
    rig.do(tracker.stop())
    assert (rig.machine.truth().elevation, tracker.exposure) == (FLAT, None)

    rig.do(tracker.release_stop())
    rig.do(tracker.resume([ParkReason.WIND], wait=True))
    rig.machine.change(jam="secondary")
    with pytest.raises(ExposedError, match="blocked"):
        rig.do(tracker.park(ParkReason.WIND, wait=True))


def test_a_broken_potentiometer_is_named_before_a_jam_is_supposed(rig):
    status = replace(rig.status(), secondary_fault=Fault.POTENTIOMETER_BROKEN)
    assert cause_of_exposure(status, rig.tracker.settings) is Exposure.POTENTIOMETER_BROKEN
