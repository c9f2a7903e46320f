"""The voltage anemometer, what shares A6 and A7 with it, and chips that come in odd kinds."""

import pytest

from tests.helpers import FLAT, MORNING, power_cycle, run_until
from tracker import Fault, Mode, ParkReason, RefusedError, Result
from tracker.link.protocol import PowerChip

VOLTAGE = {"anemometer_kind": "voltage", "compass": None, "tilt_sensor": False}
FROM_ZERO = {"anemometer_zero_v": 0, "anemometer_full_v": 5, "anemometer_full_ms": 30}


@pytest.fixture
def windy(make_rig):
    def make(engine="sanitized", run_s=38, start=MORNING, **world):
        return make_rig(engine, start, run_s, VOLTAGE | world, image=None, wind_hold_s=10)

    return make


def reason(rig):
    return rig.status().park_reason


@pytest.mark.parametrize("kind", [{}, FROM_ZERO], ids=["0.4 to 2 V", "0 to 5 V"])
def test_the_voltage_gives_the_speed(windy, engine, kind):
    rig = windy(engine, 1, **kind)
    for wind_ms in 0, 5, 13, 29:
        rig.machine.change(wind_ms=wind_ms)
        rig.run(0.6)
        assert rig.status().wind_ms == pytest.approx(wind_ms, abs=0.25)


def test_the_common_type_reads_as_its_data_sheet_says(windy):
    rig = windy(run_s=1)
    for wind_ms, level_v in (0, 0.4), (16.2, 1.2), (32.4, 2), (50, 2):
        rig.machine.change(wind_ms=wind_ms)
        assert rig.do(rig.tracker.meter()).a6_level_v == pytest.approx(level_v, abs=0.01)


def test_it_stows_releases_and_parks_when_its_wire_is_cut(windy, engine):
    rig = windy(engine, 1, "2027-06-21T07:30:00Z", mount="elevation_only", secondary_deg=89)
    rig.do(rig.tracker.come_to_rest())
    for change in {"wind_ms": 16}, {"anemometer": "cut"}:
        assert rig.machine.truth().elevation < 85
        rig.machine.change(**change)
        run_until(rig, lambda: reason(rig) is ParkReason.WIND, 5, 0.5)
        rig.run(16)
        assert (reason(rig), rig.machine.truth().elevation) == (ParkReason.WIND, FLAT)
        assert (Fault.ANEMOMETER_SILENT in rig.status().faults) == ("anemometer" in change)
        rig.machine.change(wind_ms=2, anemometer="ok")
        run_until(rig, lambda: rig.status().mode is Mode.TRACKING, 20, 1)
        rig.run(3)
    assert rig.status().faults == set()


def test_a_cut_wire_holds_the_park_for_a_day_and_through_a_power_cut(windy):
    rig = windy("native", anemometer="cut")
    rig.run(86_400)
    before = rig.machine.truth()
    power_cycle(rig)
    rig.run(600)
    assert (reason(rig), before.elevation) == (ParkReason.WIND, FLAT)
    assert rig.machine.truth().pulses == before.pulses


def test_a_loose_contact_and_days_of_calm_park_nothing(windy):
    rig = windy("native")
    rig.machine.change(anemometer="cut")
    rig.run(1.5)
    rig.machine.change(anemometer="ok")
    for seconds in 3, 2.1 * 86_400:
        rig.run(seconds)
        assert reason(rig) is ParkReason.NONE


def test_one_that_starts_from_zero_parks_if_it_falls_silent_at_once_but_not_if_it_coasts(windy):
    rig = windy("native", wind_ms=9, **FROM_ZERO)
    rig.machine.change(wind_ms=0)
    rig.run(60)
    assert reason(rig) is ParkReason.NONE
    rig.machine.change(wind_ms=9)
    rig.run(5)
    rig.machine.change(anemometer="cut")
    rig.run(600)
    assert reason(rig) is ParkReason.WIND


@pytest.mark.parametrize("pins", [("keys", "anemometer"), ("anemometer", "keys")])
def test_the_keys_work_on_either_pin_beside_the_anemometer(windy, engine, pins):
    rig = windy(engine, 2, front_panel=True, wind_ms=9, a6=pins[0], a7=pins[1])
    assert rig.status().wind_ms == pytest.approx(9, abs=0.25)
    assert rig.status().mode is not Mode.STOPPED
    rig.machine.change(key="stop")
    run_until(rig, lambda: rig.status().mode is Mode.STOPPED, 2)
    assert rig.status().wind_ms == pytest.approx(9, abs=0.25)


@pytest.mark.parametrize("pin", ["a6", "a7"])
def test_the_thermistor_works_on_either_pin(windy, engine, pin):
    rig = windy(engine, 1, panel_c=60, **{pin: "thermistor"})
    # Such a thermistor has 2.49 kΩ at 60 °C, under 10 kΩ.
    assert rig.do(rig.tracker.meter()).ntc == pytest.approx(1024 * 2.49 / 12.49, abs=3)


@pytest.mark.parametrize(
    "values", [{"a7_use": "anemometer"}, {"a7_use": "primary_potentiometer"}, {"a6_to_v": 0.6}]
)
def test_pins_that_cannot_be_so_are_refused(windy, values):
    rig = windy(run_s=0)
    with pytest.raises(RefusedError) as caught:
        rig.do(rig.tracker.configure(values))
    assert caught.value.result is Result.CONTRADICTION


@pytest.mark.parametrize("chip", ["ina219", "ina226"])
def test_a_power_chip_is_found_at_its_other_address(make_rig, engine, chip):
    world = {"power_chip": chip, "power_chip_address": "0x44", "panel_v": 20, "panel_a": 2}
    rig = make_rig(engine, run_s=1, world=world, image=None)
    meter = rig.do(rig.tracker.meter())
    # 20 mV on the shunt, in steps of 10 µV or 2.5 µV.
    assert (meter.power_chip, meter.shunt) == (PowerChip(chip), 2000 if chip == "ina219" else 8000)
    rig.engine.set(power_chip_address=0x45)
    assert rig.do(rig.tracker.meter()).power_chip is PowerChip.NONE


@pytest.mark.parametrize("sets_ready", [False, True])
def test_a_tilt_sensor_is_read_whether_or_not_its_ready_bit_needs_the_interrupt(
    make_rig, engine, sets_ready
):
    world = {"mount": "single_axis", "drive": "dc_actuator", "feedback": "tilt_sensor"}
    world |= {"primary_deg": -59, "tilt_ready_needs_interrupt": not sets_ready}
    rig = make_rig(engine, run_s=0, world=world, image=None)
    rig.do(rig.tracker.come_to_rest())
    assert rig.status().primary_position == pytest.approx(rig.machine.truth().primary_deg, abs=0.3)
