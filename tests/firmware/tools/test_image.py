import shutil

import pytest

from benchmarks import load
from firmware.tools import image
from firmware.tools.modules import IMAGES, file_of
from protocol import generate
from tests.helpers import run_until


def test_generated_files_are_those_of_the_table():
    for path, text in generate.files().items():
        assert path.read_text() == text, "run scripts/image"


def test_the_shipped_images_are_fresh_and_within_their_budgets():
    assert image.problems(image.SHIPPED) == []


@pytest.mark.parametrize("name", IMAGES)
def test_the_second_page_of_flash_begins_with_endless_loops(name):
    """A processor that runs through an erased first page may skip one of them."""
    line = (image.SHIPPED / file_of(name)).read_text().split()[128 // 16]
    assert (line[3:7], line[9:17]) == ("0080", "FFCFFFCF")


def test_a_stale_or_oversized_image_is_noticed(tmp_path):
    shutil.copytree(image.SHIPPED, tmp_path, dirs_exist_ok=True)
    (tmp_path / image.DESCRIPTION).write_text('{"version": "0.1.0+00000000"}')
    (tmp_path / image.HEX).write_text((image.SHIPPED / image.HEX).read_text() * 2)
    stale, large = image.problems(tmp_path)
    assert "older than their sources" in stale
    assert "over its budget" in large


@pytest.mark.parametrize("name", load.BUSIEST)
def test_static_ram_and_the_deepest_stack_are_within_their_budget(name):
    assert load.ram_used(name, 2) < 1850


def test_both_motors_make_20000_steps_a_second_and_nothing_is_lost():
    run = load.steps(20_000, 2)
    assert run.per_s == pytest.approx((20_000, 20_000), rel=0.01)
    assert (run.steps_lost, run.requests_repeated, run.fixes_lost) == (0, 0, 0)


def test_the_processor_sleeps_between_moves():
    assert 0 < load.awake_percent(hosted=True, fitted={}, seconds=30) < 3


def test_a_park_reaches_the_step_pin_within_half_of_the_100_ms_allowed(make_rig):
    """In the chip's own time, from the first byte. The rest is for Home Assistant."""
    rig = make_rig("avr")
    for phase_s in 0.03, 0.41, 1.27:
        rig.do(rig.tracker.resume(wait=True))
        rig.run(phase_s)
        pulses, parking = rig.machine.truth().pulses, rig.loop.create_task(rig.tracker.park())
        run_until(rig, lambda before=pulses: rig.machine.truth().pulses > before, 0.05, 0.001)
        rig.loop.run_until_complete(parking)
        rig.run(1)
