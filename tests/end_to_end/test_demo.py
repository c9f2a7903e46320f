"""scripts/demo, driven through the API and a browser, and judged by the simulator's truth."""

import json
import subprocess
import zipfile

import pytest

from firmware.tools.modules import IMAGES
from simulator.demo.folder import INTEGRATION, _install
from simulator.engine import ROOT
from tests.end_to_end.browser import visiting
from tests.end_to_end.demo import running
from tests.end_to_end.visit import STEPS
from tests.helpers import FLAT
from tracker.flashing.image import Image


def the_actions_do_the_main_job(demo):
    assert demo.api("config")["version"].startswith("2026.12")
    assert (demo.state("mode"), demo.off_the_sun() < 0.7) == ("tracking", True)
    (entry,) = demo.api("config/config_entries/entry?domain=sun_tracker")
    modules = demo.api(f"diagnostics/config_entry/{entry['entry_id']}")["data"]["modules"]
    assert modules == sorted(IMAGES["ordinary"])

    demo.act("park")
    assert (demo.state("mode"), demo.truth()["elevation"]) == ("parked", FLAT)
    demo.act("resume")
    assert demo.off_the_sun() < 0.7

    world = demo.truth()["world"]
    site = {
        # Nearer to a magnetic pole, the field is too weak for the compass.
        "latitude": world["latitude"] * 1.1,
        "longitude": (world["longitude"] + 225) % 360 - 180,
    }
    demo.act("relocate", **site)
    assert demo.truth()["world"]["longitude"] == site["longitude"]
    assert demo.off_the_sun() < 0.7

    demo.act("jog", axis="azimuth", degrees=10)
    assert demo.off_the_sun() > 3
    demo.act("reorient")
    truth = demo.truth()
    assert (demo.off_the_sun() < 0.7, truth["crashes"]) == (True, 0)
    assert float(demo.state("panel_elevation")) == pytest.approx(truth["elevation"], abs=0.02)


# One test, since each worker of a parallel run would start a demo of its own for a fixture.
@pytest.mark.timeout(900)
def test_the_release_works_in_the_demo_by_api_and_by_browser(tmp_path):
    subprocess.run([ROOT / "scripts/package", archive := tmp_path / "release.zip"], check=True)
    with zipfile.ZipFile(archive) as contents:
        packed = {name: contents.read(name) for name in contents.namelist() if name != "LICENSE"}
    images = {f"firmware/{image.file}" for image in Image.load_all()}
    assert {"manifest.json", "brand/icon.png", *images} < packed.keys()
    _install(ROOT, folder := tmp_path / "from_a_clone")
    files = (path for path in folder.rglob("*") if path.is_file())
    assert {path.relative_to(folder).as_posix(): path.read_bytes() for path in files} == packed
    with running(tmp_path / "config", "--integration", archive) as demo:
        the_actions_do_the_main_job(demo)
        with visiting(demo) as visitor:
            for step in STEPS:
                step(visitor, demo)
        # Home Assistant gives up an address that is only pending, after five minutes.
        http = json.loads((tmp_path / "config/.storage/http").read_text())["data"]
        assert (http["pending"], f":{http['stable']['server_port']}" in demo.url) == (None, True)


@pytest.mark.parametrize("source", [ROOT, ROOT / INTEGRATION], ids=["clone", "folder"])
def test_the_demo_installs_a_checkout_over_an_earlier_copy(tmp_path, source):
    (tmp_path / "removed.py").touch()
    _install(source, tmp_path)
    assert (tmp_path / "frontend/sun-tracker-card.js").is_file()
    assert not (tmp_path / "removed.py").exists()


def test_the_demo_leaves_a_folder_of_someone_elses_alone(tmp_path):
    (tmp_path / "configuration.yaml").write_text("mine")
    command = [ROOT / "scripts/demo", "--port", "0", "--config", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, "not empty" in done.stderr) == (1, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
