"""The manual's links lead somewhere, its lists are whole, and its examples run."""

import asyncio
import json
import re
import shlex

import pytest
import yaml

from custom_components.sun_tracker.services import ACTIONS
from simulator.engine import ROOT
from simulator.world import CHANGING, FITTED, MOMENTARY
from tests.helpers import loader_file
from tests.integration.flows.test_wizard import try_axis, with_the_preset
from tests.integration.helpers import FOLDER, Flow, act, state
from tracker import Fault

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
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


def nano_pins():
    """Return what pins.h calls each pin, by the name that is printed on the Nano."""
    first = {"Port D": ("D", 0), "Port B": ("D", 8), "Port C": ("A", 0), "A6 and A7": ("A", 0)}
    header, pins = (ROOT / "firmware/avr/pins.h").read_text(), {}
    for port, lines in re.findall(r"// (Port .|A6 and A7)\n((?:constexpr.*\n)+)", header):
        letter, start = first[port]
        for name, bit in re.findall(r"(\w+) = (?:1 << )?(\d)[,;]", lines):
            pins[f"{letter}{start + int(bit)}"] = name
        for name, mask in re.findall(r"(\w+) = (0x\w+)", lines):
            pins |= {f"{letter}{start + b}": name for b in range(8) if int(mask, 16) >> b & 1}
    return pins


def test_the_pin_table_is_the_firmwares():
    words = {"PRIMARY": "turning", "SECONDARY": "tilting", "DISABLE": "EN", "FEEDBACK": "pulse"}
    words |= {"SWITCHES": "switch", "NTC": "thermistor", "CHANNEL": "the"}
    rows = dict(re.findall(r"^\| ([AD]\d+) \| (.*) \|$", page("hardware"), re.M))
    assert rows.keys() == nano_pins().keys()
    for pin, name in nano_pins().items():
        for part in name.split("_"):
            assert re.search(rf"\b{words.get(part, part)}\b", rows[pin], re.I), (pin, name)


def test_the_drivers_are_wired_to_the_firmwares_pins():
    pin = {name: printed for printed, name in nano_pins().items()}
    inputs = dict.fromkeys(("STEP", "PUL+", "LPWM", "IN2"), "STEP")
    inputs |= dict.fromkeys(("DIR", "DIR+", "RPWM", "IN1"), "DIR")
    inputs |= dict.fromkeys(("EN", "ENA+"), "DISABLE")
    rows = re.findall(r"^\| (\S+) \|.* (D\d+) \((D\d+)\)", page("drivers"), re.M)
    assert {row[0] for row in rows} == inputs.keys()
    for name, *pins in rows:
        assert pins == [pin[f"{axis}_{inputs[name]}"] for axis in ("PRIMARY", "SECONDARY")], name
    picture = (ROOT / "docs/images/wiring.svg").read_text()
    assert re.findall(r">(D\d+)</text>\n<text[^>]*>(STEP|DIR|EN)<", picture) == [
        (pin[f"{axis}_{inputs[name]}"], name)
        for axis in ("PRIMARY", "SECONDARY")
        for name in ("STEP", "DIR", "EN")
    ]


async def test_a_boxed_drivers_timing_is_taken_before_the_wizard_and_kept_by_it(hass, serve):
    server = await serve(blank=True)
    added = await (await Flow.config(hass)).connect(server)
    entry = added.result["result"]
    hass.config_entries.options.async_abort(added.result["next_flow"][1])
    flow = await Flow.options(hass, entry, "import_backup")
    assert (await flow.submit(backup=example("drivers", "json"))).at == "create_entry"
    await hass.async_block_till_done()
    flow = await with_the_preset(await Flow.options(hass, entry), server, "tb6600")
    await try_axis(flow, server, "secondary")
    settings = entry.runtime_data.tracker.settings
    assert (settings.step_pulse_us, settings.driver_wake_ms) == (30, 200)
    flow.manager.async_abort(flow.result["flow_id"])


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
