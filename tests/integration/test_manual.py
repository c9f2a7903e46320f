"""The manual's links lead somewhere, its lists are whole, and its examples run."""

import asyncio
import json
import re
import shlex

import pytest
import yaml

from custom_components.sun_tracker.pictures.pins import PINS
from custom_components.sun_tracker.services import ACTIONS
from simulator.engine import ROOT
from simulator.world import CHANGING, FITTED, MOMENTARY
from tests.helpers import loader_file
from tests.integration.helpers import FOLDER, Flow, act, state
from tracker import Fault

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MANIFESTS = [
    path
    for folder in ("benchmarks", "custom_components", "simulator", "tests")
    for path in sorted((ROOT / folder).rglob("manifest.json"))
]


def page(name):
    return (ROOT / f"docs/{name}.md").read_text()


def example(name, language):
    (found,) = re.findall(rf"```{language}\n(.*?)```", page(name), re.S)
    return found


def quoted(text):
    return set(re.findall(r"`(\w+)`", text))


def test_every_link_leads_somewhere_and_every_page_and_picture_is_linked():
    reached = set()
    for source in PAGES:
        for name, _, anchor in (
            link.partition("#") for link in re.findall(r"\]\(([^):]+)\)", source.read_text())
        ):
            target = (source.parent / name).resolve() if name else source
            assert target.exists(), (source.name, name)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
                slugs = [re.sub(r"[^\w-]", "", h.replace(" ", "-")) for h in headings]
                assert anchor in slugs, (source.name, name, anchor)
            reached.add(target)
    assert set((ROOT / "docs").rglob("*.*")) <= reached


async def test_its_lists_are_whole(entry, entity_registry):
    assert set(Fault) - {Fault.NONE, Fault.UNKNOWN} <= quoted(page("troubleshooting"))
    assert {*FITTED, *CHANGING, *MOMENTARY} <= quoted(page("simulator"))
    names = {entity.translation_key for entity in entity_registry.entities.values()}
    names |= {name for action, it in ACTIONS.items() for name in (action, *it.fields)}
    assert names - {"tracking_gain"} <= quoted(page("use"))  # which is with the energy entities


def test_the_pin_table_is_the_firmwares():
    words = {"primary": "turning", "secondary": "tilting", "disable": "EN", "feedback": "pulse"}
    ends = {"primary_low": "anticlockwise", "primary_high": "clockwise"}
    ends |= {"secondary_low": "upright", "secondary_high": "flat"}
    rows = dict(re.findall(r"^\| ([AD]\d+) \| (.*) \|$", page("hardware"), re.M))
    assert rows.keys() == set(PINS.values())
    for name, pin in PINS.items():
        for part in re.sub("low|high", ends.get(name, ""), name).split("_"):
            assert re.search(rf"\b{words.get(part, part)}\b", rows[pin], re.I), (pin, name)


def test_the_drivers_are_wired_to_the_firmwares_pins():
    inputs = dict.fromkeys(("STEP", "PUL+", "LPWM", "IN2"), "step")
    inputs |= dict.fromkeys(("DIR", "DIR+", "RPWM", "IN1"), "dir")
    inputs |= dict.fromkeys(("EN", "ENA+"), "disable")
    rows = re.findall(r"^\| (\S+) \|.* (D\d+) \((D\d+)\)", page("drivers"), re.M)
    assert {row[0] for row in rows} == inputs.keys()
    for name, *pins in rows:
        assert pins == [PINS[f"{axis}_{inputs[name]}"] for axis in ("primary", "secondary")], name


def test_a_copy_with_no_release_can_be_installed():
    assert not json.loads((ROOT / "hacs.json").read_text()).get("zip_release")
    # A store copies this folder alone, and a link would arrive as a file of text.
    assert not [path for path in FOLDER.rglob("*") if path.is_symlink()]


@pytest.mark.parametrize("path", MANIFESTS, ids=lambda path: path.parent.name)
def test_test_aids_too_have_what_hassfest_asks_of_a_manifest(path):
    manifest = json.loads(path.read_text())
    keys = list(manifest)
    assert keys == ["domain", "name", *sorted(keys[2:])]
    assert {"codeowners", "documentation", "iot_class", "version"} <= set(keys)
    assert manifest["domain"] == path.parent.name
    if any("services.async_register" in file.read_text() for file in path.parent.rglob("*.py")):
        assert path.with_name("services.yaml").exists()


async def test_the_relocation(hass, entry):
    call = yaml.safe_load(example("use", "yaml"))
    hass.states.async_set("device_tracker.phone", "not_home", {"latitude": 44.5, "longitude": 9})
    await act(hass, call["action"].split(".")[1], target=call["target"], **call["data"])
    assert (state(hass, "latitude"), state(hass, "base_heading")) == ("44.5", "250.0")


async def test_the_backup(hass, entry):
    await act(hass, "import_settings", backup=json.loads(example("install", "json")))
    assert state(hass, "period", "number") == "120"


@pytest.mark.parametrize(("loader", "baud"), [("optiboot", "115200"), ("atmegaboot", "57600")])
async def test_flashing_with_avrdude(hass, serve, loader, baud):
    server = await serve("avr", blank=True, bootloader=loader_file(loader), image=None)
    line = example("install", "sh").replace("\\\n", "").replace("115200", baud)
    server.usb.drop_dtr()
    avrdude = await asyncio.create_subprocess_exec(
        *shlex.split(line.replace("/dev/ttyUSB0", server.usb.path)),
        cwd=ROOT,
        stderr=asyncio.subprocess.PIPE,
    )
    _, said = await avrdude.communicate()
    assert avrdude.returncode == 0, said.decode()
    flow = await (await Flow.config(hass)).choose("serial")
    assert (await flow.submit(device=server.usb.path)).at == "create_entry"
