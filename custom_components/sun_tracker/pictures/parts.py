"""The parts that a tracker is built of, and where each of their terminals goes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from ..tracker import Mount, Part
from ..tracker.geometry.mount import leans
from .pins import PINS

GND, FIVE, THREE, MOTORS, SUPPLY = "GND", "5 V", "3.3 V", "VM", "V+"
RAILS = (GND, FIVE, THREE, MOTORS, SUPPLY)
STEPPER_DRIVERS = ("a4988", "drv8825", "tb6600", "dm542t")


@dataclass(frozen=True, slots=True)
class AxisParts:
    """An `actuator` has no limit switches, and `pulses` is a DC motor's reed or Hall sensor."""

    driver: str
    actuator: bool = False
    pulses: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Parts:
    """`analog` has the use of `a6` and `a7`. `anemometer` is the kind that gives pulses."""

    mount: Mount
    axes: Mapping[Part, AxisParts]
    analog: Mapping[str, str] = field(default_factory=dict)
    anemometer: bool = False
    emergency: str = "normally_closed"
    tilt_sensor: bool = False
    compass: bool = False
    gps: bool = False
    power_chip: bool = False
    link: str = "usb"


@dataclass(frozen=True, slots=True)
class Wire:
    """From a terminal, `through` a part, `to` a pin of the Nano or a rail.

    Each of `shunts` is a part, and the rail that it joins the wire to. Terminals with the same
    `lane` are joined to each other. `load` names what hangs on this terminal and on its neighbours.
    """

    terminal: str
    to: str = ""
    through: str = ""
    shunts: tuple[tuple[str, str], ...] = ()
    lane: str = ""
    load: str = ""


@dataclass(frozen=True, slots=True)
class Board:
    """One part. Its texts may hold `{keys}` of the words."""

    name: str
    wires: tuple[Wire, ...]
    note: str = ""


def _fuse_a(axis: AxisParts) -> int:
    return 3 if axis.driver in (*STEPPER_DRIVERS, "l298n") else 5


def _fused_apart(parts: Parts) -> bool:
    """Return whether each motor has a fuse of its own, as a DC motor beside another needs."""
    drivers = [axis.driver for axis in parts.axes.values()]
    return len(drivers) > 1 and not set(drivers) <= set(STEPPER_DRIVERS)


def common_fuse_a(parts: Parts) -> int:
    """Return the fuse that all the motors' current goes through."""
    if _fused_apart(parts):
        return 10
    boxed = any(axis.driver in ("tb6600", "dm542t") for axis in parts.axes.values())
    return 5 if boxed else max(map(_fuse_a, parts.axes.values()))


def _loads(load: str, *terminals: str) -> Iterator[Wire]:
    return (Wire(terminal, load=load) for terminal in terminals)


def _plug_in_driver(axis: Part, driver: str, fuse: str) -> Board:
    a4988 = driver == "a4988"
    microsteps = (
        [Wire("MS1, MS2, MS3", FIVE), Wire("VDD", FIVE)]
        if a4988
        else [Wire("M2", FIVE), Wire("M0, M1", GND)]
    )
    coils = ("1A", "1B", "2A", "2B") if a4988 else ("A1", "A2", "B1", "B2")
    wires = (
        Wire("STEP", PINS[f"{axis}_step"], shunts=(("10 kΩ", GND),)),
        Wire("DIR", PINS[f"{axis}_dir"]),
        Wire("EN", PINS[f"{axis}_disable"], shunts=(("10 kΩ", FIVE),)),
        Wire("RESET, SLEEP", FIVE),
        *microsteps,
        Wire("VMOT", MOTORS, fuse, shunts=(("100 µF", GND),)),
        Wire("GND, GND", GND),
        *_loads("{coil} 1", *coils[:2]),
        *_loads("{coil} 2", *coils[2:]),
    )
    return Board(f"{{{axis}}}: {driver.upper()}", wires, "{capacitor_note}")


def _boxed_driver(axis: Part, driver: str, fuse: str) -> Board:
    wires = (
        Wire("PUL+", PINS[f"{axis}_step"]),
        Wire("DIR+", PINS[f"{axis}_dir"]),
        Wire("ENA+", PINS[f"{axis}_disable"]),
        Wire("PUL-, DIR-, ENA-", GND),
        Wire("VCC" if driver == "tb6600" else "+V", MOTORS, fuse),
        Wire("GND", GND),
        *_loads("{coil} 1", "A+", "A-"),
        *_loads("{coil} 2", "B+", "B-"),
    )
    return Board(f"{{{axis}}}: {driver.upper()}", wires, f"{{{driver}_note}}")


def _dc_driver(axis: Part, driver: str, fuse: str) -> Board:
    # While the Nano restarts, these resistors alone hold the inputs at "off".
    off = (("10 kΩ", FIVE if driver == "relays" else GND),)
    first, second = ("RPWM", "LPWM") if driver == "h_bridge" else ("IN1", "IN2")
    inputs = (
        Wire(first, PINS[f"{axis}_dir"], shunts=off),
        Wire(second, PINS[f"{axis}_step"], shunts=off),
    )
    relays = (
        *(Wire("VCC (DC+)", FIVE), Wire("GND (DC-)", GND)),
        *(Wire("NO1, NO2", MOTORS, fuse), Wire("NC1, NC2", GND)),
        *_loads("{motor}", "COM1", "COM2"),
    )
    rest = {
        "h_bridge": (
            *(Wire("R_EN, L_EN, VCC", FIVE), Wire("B+", MOTORS, fuse), Wire("B-, GND", GND)),
            *_loads("{motor}", "M+", "M-"),
        ),
        "l298n": (
            *(Wire("ENA, +5V", FIVE), Wire("+12V", MOTORS, fuse), Wire("GND", GND)),
            *_loads("{motor}", "OUT1", "OUT2"),
        ),
        "relays": relays,
        "relays_high": relays,
    }[driver]
    return Board(f"{{{axis}}}: {{{driver}}}", inputs + rest, f"{{{driver}_note}}")


def _axis(parts: Parts, axis: Part) -> Iterator[Board]:
    own = parts.axes[axis]
    fuse = f"{_fuse_a(own)} A" * _fused_apart(parts)
    if own.driver in ("a4988", "drv8825"):
        yield _plug_in_driver(axis, own.driver, fuse)
    elif own.driver in STEPPER_DRIVERS:
        yield _boxed_driver(axis, own.driver, fuse)
    else:
        yield _dc_driver(axis, own.driver, fuse)
    if own.pulses:
        wires = Wire("{signal}", PINS[f"{axis}_feedback"]), Wire("GND", GND)
        yield Board(f"{{{axis}}}: {{pulses}}", wires, "{pulses_note}")
    if not own.actuator:
        for end in "low", "high":
            wires = Wire("NC", PINS[f"{axis}_{end}"]), Wire("COM", GND)
            yield Board(f"{{{axis}}}: {{{'leaning_' * leans(parts.mount)}{axis}_{end}}}", wires)


def _bus(name: str, *more: Wire, note: str = "") -> Board:
    wires = Wire("SDA", PINS["sda"]), Wire("SCL", PINS["scl"]), Wire("VCC", FIVE), Wire("GND", GND)
    return Board(name, wires + more, note)


def _analog(pin: str, use: str) -> Iterator[Board]:
    if use == "keys":
        yield _bus("{display}")
        wires = Wire("{signal}", pin, shunts=(("2 kΩ", FIVE),)), Wire("GND", GND)
        yield Board("{keys}", wires, "{keys_note}")
    elif use == "thermistor":
        yield Board("{thermistor}", (Wire("1", pin, shunts=(("10 kΩ", FIVE),)), Wire("2", GND)))
    elif use == "anemometer":
        signal = Wire("{signal}", pin, shunts=(("100 kΩ", GND),))
        wires = signal, Wire("GND", GND)
        yield Board("{voltage_anemometer}", (*wires, Wire("+", SUPPLY)), "{voltage_note}")
    elif use != "nothing":
        wiper = Wire("{wiper}", pin, shunts=(("1 MΩ", GND), ("100 nF", GND)))
        ends = Wire("{one_end}", FIVE, through="1 kΩ"), Wire("{other_end}", GND, through="1 kΩ")
        yield Board(f"{{{use.split('_')[0]}}}: {{potentiometer}}", (wiper, *ends), "{wiper_note}")


def _shifter(low_side: str, *channels: tuple[str, str]) -> Board:
    high = [Wire(f"HV{n}", pin) for n, (pin, _) in enumerate(channels, 1)]
    low = [Wire(f"LV{n}", lane=lane) for n, (_, lane) in enumerate(channels, 1)]
    feed = Wire("LV", THREE) if low_side == THREE else Wire("LV", lane=low_side)
    return Board("{shifter}", (*high, Wire("HV", FIVE), Wire("GND", GND), feed, *low[::-1]))


def _sensors(parts: Parts) -> Iterator[Board]:
    if parts.tilt_sensor or parts.compass:
        yield _shifter(THREE, (PINS["sda"], "sda"), (PINS["scl"], "scl"))
    bus = Wire("SDA", lane="sda"), Wire("SCL", lane="scl")
    if parts.tilt_sensor:
        yield Board("{tilt_sensor}", (*bus, Wire("VCC, AD0", THREE), Wire("GND", GND)))
    if parts.compass:
        yield Board("{compass}", (*bus, Wire("VCC", THREE), Wire("GND", GND)), "{compass_note}")
    if parts.gps:
        yield Board("{gps}", (Wire("TX", PINS["gps"]), Wire("VCC", FIVE), Wire("GND", GND)))
    if parts.power_chip:
        yield _bus("{power_chip}", *_loads("{shunt}", "IN+, VBUS", "IN-"), note="{shunt_note}")


def _link(link: str) -> Iterator[Board]:
    if link == "usb":
        yield Board("{computer}", (Wire("USB", "USB", through="{blocker}"),), "{usb_note}")
    elif link != "other":
        esp32 = link == "esphome"
        names = ("GPIO26", "GPIO27", "GPIO25") if esp32 else ("TX", "RX", "D6")
        yield _shifter("3V3", *zip(("RX0", "TX1", "RST"), names, strict=True))
        lanes = [Wire(name, lane=name) for name in (*names, "3V3")]
        wires = *lanes, Wire("5V (VIN)", FIVE), Wire("GND", GND)
        yield Board("{esp32}" if esp32 else "{esp8266}", wires)


def boards(parts: Parts) -> Iterator[Board]:
    """Return all but the supply, from the top of the picture down."""
    if parts.emergency != "none":
        contact = "NC" if parts.emergency == "normally_closed" else "NO"
        wires = Wire(contact, PINS["emergency"]), Wire("COM", GND)
        yield Board("{emergency_first}", wires, "{either_way}")
    for axis in sorted(parts.axes):
        yield from _axis(parts, axis)
    if parts.anemometer:
        yield Board("{anemometer}", (Wire("1", PINS["anemometer"]), Wire("2", GND)), "{either_way}")
    for pin, use in sorted(parts.analog.items()):
        yield from _analog(pin.upper(), use)
    yield _bus("{clock}")
    yield from _sensors(parts)
    yield from _link(parts.link)
