"""Runs one benchmark, `NAME [--quick]`. It fails if a rule is broken or a target missed."""

import os
import sys
from datetime import UTC, datetime
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from simulator.engine import BOOTLOADERS, EngineError, stock_bootloader
from simulator.rig import commissioned

from . import (
    bearings,
    chaos,
    damaged_lines,
    flash,
    kits,
    load,
    mirror,
    mounts,
    pointing,
    power_cuts,
    resets,
    starts,
    sun_routine,
    update_cuts,
    wear,
)
from .commissioning import in_service, wrong_answers
from .energy import alarms, harvest, light_sensor
from .energy.weather import DAYS
from .papers import comparison
from .progress import counted
from .storms import engines

START, SITE = datetime(2027, 6, 21, 6, tzinfo=UTC), {"latitude": 48.62, "longitude": 22.3}
DC_DRIVES = "dc_slew", "dc_actuator"
QUICK = "--quick" in sys.argv


def _sized[T](full: T, quick: T) -> T:
    return quick if QUICK else full


def _size() -> None:
    flash.report(whole=not QUICK)
    for name in load.BUSIEST:
        used = load.ram_used(name, _sized(30, 4))  # more would use up the EEPROM's allowance
        print(f"RAM, static and deepest stack, {name}: {used} bytes")
        assert used < 1850


def _marks() -> None:
    flash.report_marks(_sized(None, 2))


def _sun() -> None:
    sun_routine.report(_sized(12_000, 100))


def _pointing() -> None:
    sites = list(pointing.SITES)[:: _sized(1, 5)]
    for period_s, bound in (300, 0.7), (10, 0.05):
        runs = [pointing.day(site, period_s) for site in counted(sites, "sites")]
        errors, crashes = (
            np.concatenate([r.errors for r in runs]),
            sum(r.last.crashes for r in runs),
        )
        print(f"{period_s} s: worst {errors.max():.3f}°, mean {errors.mean():.3f}°, {crashes=}")
        assert (errors.max() < bound, crashes) == (True, 0)


def _year() -> None:
    run = pointing.months(_sized(368, 12))
    first, *_, last = np.array_split(run.errors, 12)
    print(f"worst {run.errors.max():.3f}°, crashes={run.last.crashes}")
    print(f"mean in the first twelfth {first.mean():.3f}°, in the last {last.mean():.3f}°")
    assert (run.errors.max() < 0.7, run.last.crashes) == (True, 0)
    assert abs(run.last.primary_deg) + abs(run.last.secondary_deg - 90) < 0.02, "the night's pose"


def _single_axis() -> None:
    for ratio in 0, 0.4:
        axes = counted(list(mounts.AXES)[:: _sized(1, 6)], "axes")
        worst, left_out = np.max([mounts.worst_on_stepper(axis, ratio, 7.3) for axis in axes], 0)
        print(f"ground cover {ratio}: worst {worst:.3f}°; at most {left_out:.1%} of a day left out")
        assert worst < 0.2


def _starts() -> None:
    starts.report(QUICK)


def _actuator() -> None:
    for feedback in "pulses", "tilt_sensor":
        run = mounts.actuator(days := _sized(30, 1), feedback=feedback)
        first, *_, last = np.array_split(run.errors, 10)
        print(
            f"{feedback}, {days} days: worst {abs(run.errors).max():.2f}°,"
            f" mean {abs(run.errors).mean():.2f}°, {run.starts / days:.0f} starts a day;"
            f" offset {first.mean():+.3f}° in the first tenth, {last.mean():+.3f}° in the last"
        )
        assert (abs(run.errors).max() < 1, run.crashes) == (True, 0)


def _timed() -> None:
    runs = list(product(kits.TIMED_MOUNTS, (0.92, 1.08), (False, True)))[: _sized(None, 1)]
    for mount, factor, sensor in counted(runs, "trackers"):
        day = kits.timed_day(_sized(10, 1), factor, mount=mount, tilt_sensor=sensor)
        print(
            f"{mount}, speed {factor}, {'a' if sensor else 'no'} tilt sensor:"
            f" {day.light:.2%} of the light, stowed {day.stowed_deg:.1f}° from flat"
        )
        assert (day.light > 0.99, day.stowed_deg < 10, day.crashes) == (True, True, 0)


def _potentiometer() -> None:
    for place, world in list(kits.POTENTIOMETERS.items())[: _sized(None, 1)]:
        day = kits.potentiometer_day(**world)
        print(f"{place}: worst {day.worst_deg:.2f}°; {day.driven_after_cut_s:.1f} s after a cut")
        assert (day.worst_deg < 1.5, day.driven_after_cut_s < 1) == (True, True)


def _mirror() -> None:
    days = [mirror.day(case) for case in counted(list(mirror.CASES)[: _sized(None, 1)], "days")]
    errors, crashes = np.concatenate([d.errors for d in days]), sum(d.crashes for d in days)
    print(f"{len(days)} days: worst {errors.max():.3f}°, mean {errors.mean():.3f}°, {crashes=}")
    assert (errors.max() < 0.15, crashes) == (True, 0)


def _jam() -> None:
    moments_s = np.linspace(0.5, 6, _sized(12, 1)).tolist()
    for drive in DC_DRIVES:
        worst_s = max(mounts.jam_noticed_after_s(drive, at_s) for at_s in moments_s)
        print(f"{drive}, {len(moments_s)} jams: the motor is off within {worst_s:.2f} s")
        assert worst_s < 2


def _wrong_answers() -> None:
    wrong_answers.report(_sized(1, 150))


def _gearing_check() -> None:
    in_service.report(_sized(1, 40), 3)


def _papers() -> None:
    comparison.report(QUICK)


def _steps() -> None:
    for rate in _sized((20_000, 25_000), (25_000,)):
        print(f"{rate} asked:", run := load.steps(rate, _sized(10, 3)))
        assert (run.steps_lost, run.requests_repeated, run.fixes_lost) == (0, 0, 0)


def _awake() -> None:
    for hosted, fitted in (False, {}), *product([True], load.FITTINGS):
        percent = load.awake_percent(hosted, fitted, _sized(900, 30))
        print(f"host: {hosted}, fitted: {fitted}: {percent:.2f} %")
        assert percent < 3 or fitted.keys() & {"gps", "front_panel"}  # these are never idle


def _speed() -> None:
    for engine, seconds in ("native", 86_400), ("avr", _sized(1800, 120)):
        machine = commissioned(engine, START, SITE)
        before = os.times()
        machine.engine.run(seconds)
        machine.close()
        used_s = sum(os.times()[:4]) - sum(before[:4])  # with that of the ended engine
        print(f"{engine}: {seconds} simulated s in {used_s:.2f} s of processor time")


def _runs(seeds: int) -> list[tuple[int, tuple[float, float]]]:
    return list(product(range(seeds), bearings.SITES))[: _sized(None, 1)]


def _compass() -> None:
    for compass in bearings.COMPASSES:
        worst = []
        for seed, site in counted(_runs(4), "days"):
            with bearings.by_compass(seed, site, compass) as rig:
                worst.append(bearings.worst_of_a_day(rig))
        print(
            f"{compass}, {len(worst)} days: worst {max(worst):.2f}°, median {np.median(worst):.2f}°"
        )
        assert max(worst) < 1


def _sightings() -> None:
    worst = []
    for seed, site in counted(_runs(20), "days"):
        with bearings.by_sightings(seed, site) as rig:
            worst.append(bearings.worst_of_a_day(rig))
    print(f"{len(worst)} days: worst {max(worst):.2f}°, median {np.median(worst):.2f}°")
    assert max(worst) < 0.25


def _slip() -> None:
    moments_s = range(600, 40_000, _sized(1999, 19_999))
    times_s = [bearings.slip_mended_after_s(at_s) for at_s in counted(moments_s, "slips")]
    print(f"{len(times_s)} slips at a 300 s period: mended within {max(times_s):.0f} s")
    assert max(times_s) < 2 * 300 + 120  # two periods and a homing run


def _camper() -> None:
    headings = range(0, 360, _sized(30, 180))
    times_s = [
        bearings.camper_on_the_sun_after_s(heading) for heading in counted(headings, "headings")
    ]
    print(f"{len(times_s)} headings: on the sun {max(times_s):.0f} s after the standstill time")
    assert max(times_s) < 180


def _energy() -> None:
    harvest.tracking(_sized(DAYS, 2))


def _overcast() -> None:
    harvest.overcast(_sized(DAYS, 2))


def _overcast_elsewhere() -> None:
    harvest.overcast_elsewhere(_sized(DAYS, 2))


def _light_sensor() -> None:
    light_sensor.off_by_two(_sized(DAYS, 2))


def _gain_estimate() -> None:
    harvest.gain_estimate(_sized(DAYS, 2))


def _alarms() -> None:
    alarms.alarms(_sized(DAYS, 2))


def _cut(drive: str, native_cuts: int, avr_cuts: int) -> None:
    for engine, cuts, pause_s in ("native", native_cuts, 120), ("avr", avr_cuts, 30):
        print(drive, engine, tally := power_cuts.run(engine, cuts, pause_s, drive))
        assert not tally.failures
        assert not tally.crashes


def _power_cuts() -> None:
    _cut("stepper", _sized(9800, 100), _sized(200, 4))


def _power_cuts_dc() -> None:
    for drive in DC_DRIVES:
        _cut(drive, _sized(2450, 40), _sized(50, 2))


def _damaged_lines() -> None:
    for engine, count in ("sanitized", _sized(10**6, 10_000)), ("avr", _sized(20_000, 1000)):
        taken = damaged_lines.accepted(engine, count)
        print(f"{engine}: of {count} lines, the firmware and the client took {taken}")
        assert taken == (0, 0)


def _chaos() -> None:
    count = _sized(200, 3)
    stops, gales, poses = np.sum([chaos.run("native", count, built) for built in chaos.BUILDS], 0)
    print(f"{count} sequences on each of {len(chaos.BUILDS)} builds")
    print(f"checked: {stops} stops, {gales} gales and {poses} poses")


def _resets() -> None:
    for drive, count in ("stepper", 200), *product(DC_DRIVES, [10]):
        print(drive, tally := resets.run("avr", _sized(count, 3), drive))
        assert not tally.wrong


def _engines() -> None:
    stories = counted(range(count := _sized(16, 1)), "stories")
    found = [each for n in stories for each in engines.disagreements(n, step_by_step=True)]
    print(f"{count} stories, {len(found)} disagreements", *found, sep="\n")
    assert not found


def _wear() -> None:
    for habit in list(wear.HABITS)[:: _sized(1, 3)]:
        print(f"{habit}: {(years := wear.life_years(habit, _sized(6, 1))):.0f} years")
        assert years >= 20 or QUICK


def _update_cuts() -> None:
    with TemporaryDirectory() as folder:
        old = update_cuts.older_image(Path(folder))
        for loader in BOOTLOADERS:
            try:
                stock_bootloader(loader)
            except EngineError as error:
                print(f"{loader} is left out: {error}")
                continue
            print(loader, tally := update_cuts.run(loader, old, _sized(25, 1)))
            assert not tally.failures


if __name__ == "__main__":
    globals()[f"_{sys.argv[1]}"]()
