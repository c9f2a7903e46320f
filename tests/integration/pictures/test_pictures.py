"""The pictures show the firmware's pins, for any set of parts, and turn the way that is asked."""

import base64
import json
import random
import re
from xml.etree import ElementTree

import pytest

from custom_components.sun_tracker import pictures
from custom_components.sun_tracker.flows.wizard_construction import MOUNTS
from custom_components.sun_tracker.pictures import AxisParts, Parts
from custom_components.sun_tracker.pictures.pins import PINS
from scripts.lib import pin_table
from tests.integration.helpers import FOLDER
from tracker import Mount, Part
from tracker.geometry.mount import axes_of

# Each driver's inputs by its maker's names, and the firmware's signal that belongs there.
STEP_DIR = {"STEP": "step", "DIR": "dir", "EN": "disable"}
BOXED = {"PUL+": "step", "DIR+": "dir", "ENA+": "disable"}
TWO_INPUTS = {"IN1": "dir", "IN2": "step"}
INPUTS = {"a4988": STEP_DIR, "drv8825": STEP_DIR, "tb6600": BOXED, "dm542t": BOXED}
INPUTS |= dict.fromkeys(("l298n", "relays", "relays_high"), TWO_INPUTS)
INPUTS["h_bridge"] = {"RPWM": "dir", "LPWM": "step"}
USES = ("keys", "thermistor", "anemometer", "nothing", "primary_hinge", "secondary_potentiometer")


def rows(picture):
    """Return the texts that stand side by side, as a reader follows a wire."""
    found = {}
    for text in ElementTree.fromstring(picture.svg).iterfind("{*}text"):
        found.setdefault(float(text.get("y")), []).append((float(text.get("x")), text.text))
    return [tuple(text for _, text in sorted(row)) for _, row in sorted(found.items())]


def any_parts(dice):
    def axis():
        driver = dice.choice(sorted(INPUTS))
        dc = len(INPUTS[driver]) == 2
        return AxisParts(driver, dc and dice.random() < 0.5, dc and dice.random() < 0.5)

    mount = dice.choice([Mount(kind) for kind in dict.fromkeys(MOUNTS.values())])
    fitted = ("anemometer", "tilt_sensor", "compass", "gps", "power_chip")
    return Parts(
        mount=mount,
        axes={name: axis() for name in axes_of(mount)},
        analog=dict(zip(("a6", "a7"), dice.sample(USES, 2), strict=True)),
        emergency=dice.choice(["none", "normally_open", "normally_closed"]),
        link=dice.choice(["usb", "esphome", "esp8266", "esp_link", "other"]),
        **{name: dice.random() < 0.5 for name in fitted},
    )


def test_the_pins_are_those_of_the_firmware():
    header = pin_table.HEADER.read_text()
    assert pin_table.TABLE.read_text() == pin_table.module(header), "run scripts/pictures"
    assert sorted(PINS.values()) == sorted(
        [f"D{n}" for n in range(2, 13)] + [f"A{n}" for n in range(6)]
    )
    moved = header.replace("EMERGENCY = 1 << 4", "EMERGENCY = 1 << 5")
    assert pin_table.pins(moved) == PINS | {"emergency": "D13"}


@pytest.mark.parametrize("seed", range(4))
def test_every_fitted_part_is_wired_to_its_pin_and_no_other_pin_is_used(seed):
    dice = random.Random(seed)
    for parts in (any_parts(dice) for _ in range(25)):
        wanted = {(PINS["sda"], "SDA"), (PINS["scl"], "SCL")}
        for name, axis in parts.axes.items():
            wanted |= {(PINS[f"{name}_{job}"], at) for at, job in INPUTS[axis.driver].items()}
            if axis.pulses:
                wanted.add((PINS[f"{name}_feedback"], "signal"))
            if not axis.actuator:
                wanted |= {(PINS[f"{name}_{end}"], "NC") for end in ("low", "high")}
        if parts.emergency != "none":
            wanted.add((PINS["emergency"], "NO" if "open" in parts.emergency else "NC"))
        wanted |= {(PINS["anemometer"], "1")} if parts.anemometer else set()
        wanted |= {(PINS["gps"], "TX")} if parts.gps else set()
        if parts.tilt_sensor or parts.compass:
            wanted |= {(PINS["sda"], "HV1"), (PINS["scl"], "HV2")}
        drawn = {row for row in rows(pictures.wiring(parts)) if re.fullmatch(r"[AD]\d+", row[0])}
        drawn = {row for row in drawn if len(row) == 2}  # a coil's terminal has such a name too
        analog = {row for row in drawn if row[0] in ("A6", "A7")}
        assert drawn - analog == wanted, parts
        used = [pin.upper() for pin, use in parts.analog.items() if use != "nothing"]
        assert sorted(pin for pin, _ in analog) == used, parts
        assert "{" not in "".join(sum(rows(pictures.wiring(parts, "uk")), ()))


@pytest.mark.parametrize(
    ("driver", "terminal", "rail"),
    [
        *(("a4988", "STEP", "GND"), ("a4988", "EN", "5 V"), ("drv8825", "EN", "5 V")),
        *(("h_bridge", "RPWM", "GND"), ("h_bridge", "LPWM", "GND"), ("l298n", "IN1", "GND")),
        *(("relays", "IN1", "5 V"), ("relays", "IN2", "5 V")),
        *(("relays_high", "IN1", "GND"), ("relays_high", "IN2", "GND")),
    ],
)
def test_a_resistor_holds_each_driver_off_while_the_nano_restarts(driver, terminal, rail):
    drawn = rows(
        pictures.wiring(Parts(mount=Mount.SINGLE_AXIS, axes={Part.PRIMARY: AxisParts(driver)}))
    )
    (at,) = [n for n, row in enumerate(drawn) if row[-1] == terminal]
    assert drawn[at + 1] == (rail, "10 kΩ")


@pytest.mark.parametrize(("link", "board"), [("esphome", "esp32"), ("esp8266", "esp8266")])
def test_a_bridge_is_wired_as_its_yaml_says(link, board):
    parts = Parts(mount=Mount.SINGLE_AXIS, axes={Part.PRIMARY: AxisParts("a4988")}, link=link)
    drawn = rows(pictures.wiring(parts))
    first = drawn.index(("LV1",)) + 1
    nano = [row[0] for row in drawn if row[-1] in ("HV1", "HV2", "HV3")]
    printed = {"TX": "GPIO1", "RX": "GPIO3", "D6": "GPIO12"}
    esp = [printed.get(name, name) for name, *_ in drawn[first:]]
    yaml = (pin_table.ROOT / f"docs/esphome/{board}.yaml").read_text()
    assert list(zip([name for name in esp if "GPIO" in name], nano, strict=True)) == re.findall(
        r"(GPIO\d+) # to the Nano's (\w+)", yaml
    )


def arrow(picture):
    """Return the thick arrow's first, middle and last point. The screen's y runs down."""
    paths = ElementTree.fromstring(picture.svg).iterfind("{*}path")
    (way,) = [path.get("d") for path in paths if path.get("class", "").startswith("thick")]
    points = [tuple(map(float, point.split())) for point in way[1:].split("L")]
    return points[0], points[len(points) // 2], points[-1]


def side_of(picture, word):
    texts = ElementTree.fromstring(picture.svg).iterfind("{*}text")
    return next(float(text.get("x")) for text in texts if text.text == word) > 200


def test_each_arrow_goes_the_way_that_its_words_say():
    for kind in Mount.AZIMUTH_ELEVATION, Mount.AZIMUTH_ONLY:
        (x0, y0), (x1, y1), (x2, y2) = arrow(pictures.direction(kind, Part.PRIMARY))
        assert (x1 - x0) * (y2 - y1) > (y1 - y0) * (x2 - x1)  # it bends to the right: clockwise
    for kind, axis, edge in (
        (Mount.SINGLE_AXIS, Part.PRIMARY, "right"),
        (Mount.TIP_TILT, Part.PRIMARY, "right"),
        (Mount.TIP_TILT, Part.SECONDARY, "front"),
        (Mount.AZIMUTH_ELEVATION, Part.SECONDARY, "front"),
    ):
        picture = pictures.direction(kind, axis)
        (x0, y0), _, (_, y2) = arrow(picture)
        assert f"The {edge} edge goes down" in picture.title
        assert y2 > y0
        assert (x0 > 200) == side_of(picture, edge)


def test_every_mount_of_the_wizard_has_a_picture_of_its_own_that_a_form_can_show():
    drawn = [pictures.mount(kind) for kind in MOUNTS]
    assert len({picture.svg.partition("</title>")[2] for picture in drawn}) == len(MOUNTS)
    for picture in *drawn, pictures.mounts("uk"), pictures.actuator_lengths("fr"):
        (data,) = re.fullmatch(
            r"!\[[^]]+]\(data:image/svg\+xml;base64,(\S+)\)", picture.markdown
        ).groups()
        assert ElementTree.fromstring(base64.b64decode(data)).find("{*}title").text == picture.title


def test_ukrainian_has_every_word():
    en, uk = (json.loads((FOLDER / f"pictures/words/{to}.json").read_text()) for to in ("en", "uk"))
    assert list(en) == list(uk)
    assert [key for key in uk if not re.search("[а-я]", uk[key])] == ["computer"]  # noqa: RUF001
