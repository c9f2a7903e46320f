"""One simulated tracker in its world."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from tracker.geometry.magnetism import field_settings

from . import build, pins
from .engine import IMAGE, Engine
from .potentiometer import SUPPLY_V
from .sensors import ADDRESSES, TILT_ADDRESS, mountings
from .world import (
    ANALOGUE,
    AXES,
    KEYS,
    SUPPLIES,
    SWITCHES,
    ScenarioError,
    base_axes,
    check_change,
    complete,
    facing,
    feedback_of,
    mount_axes,
)

DISPLAY_ADDRESS = 0x27
SHUNT_OHM, NTC_B = 0.01, 3950
LARGEST_LOG = 5_000_000


@dataclass(frozen=True, slots=True)
class Truth:
    """What has really happened, from the pulses on the pins alone."""

    azimuth: float
    elevation: float
    primary_deg: float
    secondary_deg: float
    moving: bool
    driven: bool
    pulses: int
    motor_starts: int
    crashes: int
    driven_s: tuple[float, float] = (0, 0)


def _seconds_of(path: str) -> list[bytes]:
    """Return a receiver's log, cut after each RMC sentence, or each GGA if it has none."""
    try:
        with Path(path).open("rb") as file:
            log = file.read(LARGEST_LOG + 1)
    except (OSError, ValueError) as error:
        raise ScenarioError(f"cannot read 'gps_log': {error}") from error
    if not 0 < len(log) <= LARGEST_LOG:
        raise ScenarioError("'gps_log' must be a file of up to 5 MB that is not empty")
    kind = b"RMC" if re.search(rb"\$..RMC", log) else b"GGA"
    ends = [found.end() for found in re.finditer(rb"\$..%s[^\n$]*\n?" % kind, log)] or [len(log)]
    return [log[start:end] for start, end in zip([0, *ends], ends, strict=False)]


class Machine:
    """The board, its mount and its surroundings. `start` is the date at time 0."""

    def __init__(
        self,
        engine: str,
        start: datetime,
        world: Mapping[str, Any],
        eeprom: bytes = b"",
        bootloader: Path | None = None,
        seed: int = 1,
        image: Path | None = IMAGE,
    ) -> None:
        self.start = start
        self.world = complete(world)
        self.world |= pins.assigned(self.world)
        pins.check_wired(self.world, self.world)
        log = _seconds_of(self.world["gps_log"]) if self.world["gps_log"] else []
        mount = build.engine_values(self.world)
        self.engine = Engine(engine, bootloader, image)
        self.engine.eeprom(eeprom)
        self.engine.set(
            seed=seed,
            rtc_ds1307=self.world["clock_chip"] == "ds1307",
            rtc_time=start.timestamp(),
            gps_time_at_start=start.timestamp(),
            mpu6050_address=TILT_ADDRESS * self.world["tilt_sensor"],
            **{f"{c}_address": at * (c == self.world["compass"]) for c, at in ADDRESSES.items()},
            tilt_ready_needs_interrupt=self.world["tilt_ready_needs_interrupt"],
            power_chip_ina226=self.world["power_chip"] == "ina226",
            anemometer_factor=self.world["anemometer_factor"],
            anemometer_bounce_ms=self.world["anemometer_bounce_ms"],
            **{pin: ANALOGUE.index(self.world[pin]) for pin in pins.USUAL},
            **mount,
        )
        if self.world["anemometer_kind"] == "voltage":
            self.engine.set(
                anemometer_zero_level=self.world["anemometer_zero_v"] / SUPPLY_V,
                anemometer_full_level=self.world["anemometer_full_v"] / SUPPLY_V,
                anemometer_full_ms=self.world["anemometer_full_ms"],
            )
        for second in log:
            self.engine.log(second)
            self.engine.set(gps_on=True)
        self._apply(self.world)

    def close(self) -> None:
        """End the engine."""
        self.engine.close()

    def now(self) -> datetime:
        """Return the world's date and time."""
        return self.start + timedelta(seconds=self.engine.time_s)

    def change(self, **change: Any) -> None:
        """Change the world, by a scenario's keys."""
        check_change("the change", change)
        pins.check_wired(self.world, change)
        self.world |= {key: value for key, value in change.items() if key in self.world}
        self._apply(change)

    def truth(self) -> Truth:
        """Return the true pose, and what the motors have done."""
        gears = self.engine.truth()["gears"]
        primary, secondary = (gear["angle"] for gear in gears)
        total = {key: sum(gear[key] for gear in gears) for key in gears[0]}
        return Truth(
            *facing(self.world, primary, secondary),
            primary,
            secondary,
            moving=bool(total["moving"]),
            driven=bool(total["enabled"]),
            pulses=total["pulses"],
            motor_starts=total["starts"],
            crashes=total["crashes"],
            driven_s=(gears[0]["driven_s"], gears[1]["driven_s"]),
        )

    def _apply(self, change: Mapping[str, Any]) -> None:
        engine = self.engine
        for key, value in change.items():
            match key:
                case "power" | "motor_supply" | "i2c_stuck" | "emergency":
                    engine.set(**{key: value})
                case "wind_ms":
                    load = build.wind_load(value)
                    engine.set(wind_ms=value, **{f"{axis}_wind_load": load for axis in AXES})
                case "primary_potentiometer" | "secondary_potentiometer":
                    self._wire_potentiometer(key.removesuffix("_potentiometer"), value)
                case "potentiometer_noise_v":
                    engine.set(**{f"{axis}_wiper_noise": value / SUPPLY_V for axis in AXES})
                case "weak_supply":
                    engine.set(weak_supply=SUPPLIES.index(value))
                case "anemometer":
                    engine.set(anemometer_cut=value == "cut")
                case "front_panel":
                    engine.set(panel_address=DISPLAY_ADDRESS * value)
                case "key":
                    engine.set(key=KEYS.index(value) if value else -1)
                case "panel_v" | "panel_a" | "power_chip_silent" | "panel_c" | "ntc":
                    self._set_meter()
                case "pulse_loss" | "pulse_drift":
                    pulsing = (axis for axis in AXES if feedback_of(self.world, axis) == "pulses")
                    engine.set(**{f"{axis}_{key}": value for axis in pulsing})
                case "step_loss" | "backlash_deg" | "speed_factor":
                    engine.set(**{f"{axis}_{key}": value for axis in AXES})
                case "jam":
                    engine.set(**{f"{axis}_jammed": value in (axis, "both") for axis in AXES})
                case "reversed_motor" if value:
                    engine.set(**{f"{value}_reversed": True})
                case "swapped_switches" if value:
                    engine.set(**{f"{value}_swapped": True})
                case "normally_open_switch" if value:
                    engine.set(**{f"{value}_normally_open": True})
                case "stuck_switch" | "dead_switch":
                    held = {self.world["dead_switch"]: 0, self.world["stuck_switch"]: 1}
                    engine.set(**{f"{name}_stuck": held.get(name, -1) for name in SWITCHES})
                case "slip_deg":
                    engine.set(primary_slip_deg=value)
                case "secondary_slip_deg":
                    engine.set(secondary_slip_deg=value)
                case "hard_iron_ut":
                    self._mount_sensors()
                case "gps":
                    engine.set(gps_fix=value, **({"gps_on": True} if value else {}))
                case "latitude" | "longitude" | "speed_kmh":
                    engine.set(**{f"gps_{key}": value})
                case "gps_time_error_s" | "gps_baud":
                    engine.set(**{key: value})
                case "rtc":
                    self._set_clock_chip(value)
                case "reset":
                    engine.reset()
        if any(key in ("latitude", "longitude") or key.startswith("base_") for key in change):
            self._set_field()

    def _wire_potentiometer(self, axis: str, wires: str) -> None:
        if fitted := build.axis(self.world, axis).potentiometer:
            self.engine.set(**{f"{axis}_{k}": v for k, v in fitted.engine_values(wires).items()})

    def _mount_sensors(self) -> None:
        for sensor, (response, offset) in mountings(self.world).items():
            self.engine.set(**{f"{sensor}_gain_{i}": v for i, v in enumerate(response.flat)})
            self.engine.set(**{f"{sensor}_offset_{i}": v for i, v in enumerate(offset)})

    def _set_meter(self) -> None:
        world = self.world
        ratio = math.exp(NTC_B * (1 / (world["panel_c"] + 273.15) - 1 / 298.15))
        answers = bool(world["power_chip"]) and not world["power_chip_silent"]
        self.engine.set(
            power_chip_address=int(world["power_chip_address"], 16) * answers,
            bus_v=world["panel_v"],
            shunt_v=world["panel_a"] * SHUNT_OHM,
            ntc_level={"open": 1, "shorted": 0}.get(world["ntc"], ratio / (ratio + 1)),
        )

    def _set_clock_chip(self, condition: str) -> None:
        self.engine.set(
            rtc_junk=condition == "junk",
            rtc_frozen=condition == "frozen",
            rtc_battery=condition != "no_battery",
        )
        if condition == "ok":
            self.engine.set(rtc_time=self.now().timestamp())
        elif condition == "stopped" or (condition == "no_battery" and not self.engine.time_s):
            self.engine.set(rtc_first_power=True)

    def _set_field(self) -> None:
        field = field_settings(self.world["latitude"], self.world["longitude"], self.now())
        declination, level = (
            math.radians(field["magnetic_declination"]),
            field["field_horizontal_ut"],
        )
        earth = (
            level * math.cos(declination),
            level * math.sin(declination),
            -field["field_down_ut"],
        )
        sides = zip(*base_axes(self.world), strict=True)
        iron = [math.sumprod(parts, self.world["base_iron_ut"]) for parts in sides]
        for i, axis in enumerate(mount_axes(self.world)):
            total = math.sumprod(axis, earth) + math.sumprod(axis, iron)
            self.engine.set(**{f"base_field_{i}": total, f"base_up_{i}": axis[2]})
