"""What a visitor does on the demo's dashboard. Each step starts where the one before has ended."""

import cmath
import math
import re

import pytest
import yaml
from playwright.sync_api import expect

from simulator.engine import ROOT
from tests.end_to_end.neighbour import neighbour
from tests.helpers import FLAT

NAME = "<img src=x onerror=alert(1)> & co"
ROW_PX, GAP_PX = 56, 8  # of Home Assistant's sections


def centre(element):
    """As a complex number, with right and up positive."""
    box = element.bounding_box()
    return complex(box["x"] + box["width"] / 2, -box["y"] - box["height"] / 2)


def on_the_chart(visitor, mark):
    """The azimuth and elevation at which a mark is drawn."""
    sky, it = (visitor.card.locator(f".chart {part}") for part in (".dome", mark))
    radius, angle = cmath.polar((centre(it) - centre(sky)) * 2 / sky.bounding_box()["width"])
    return (90 - math.degrees(angle)) % 360, 90 - 90 * radius


def the_dashboard_opens_with_the_sun_in_its_place(visitor, demo):
    visitor.reads("Tracking the sun")
    expect(visitor.page.locator("hui-history-graph-card canvas").first).to_be_visible()
    expect(visitor.card.get_by_role("slider")).to_be_enabled()
    expect(visitor.card).to_contain_text(re.compile(r"Power\s+[1-4]\d\d\S*\sW\s+Est. gain today"))
    sun = list(demo.sun().iloc[0][["azimuth", "apparent_elevation"]])
    assert on_the_chart(visitor, ".sun") == pytest.approx(sun, abs=1)
    assert on_the_chart(visitor, ".aim") == pytest.approx(sun, abs=3)
    assert (visitor.errors, visitor.outside) == ([], [])


def park_lays_the_panel_flat_and_a_refusal_is_shown(visitor, demo):
    visitor.button("Park").click()
    visitor.reads("Parked")
    expect(visitor.card.locator("figcaption")).to_have_text("Flat")
    visitor.waits_for(lambda: not demo.truth()["moving"])
    assert demo.truth()["elevation"] == FLAT
    visitor.button("Reorient").click()
    expect(visitor.card.get_by_role("alert")).to_contain_text("Sun Tracker is parked")
    visitor.button("Dismiss").press("Enter")
    expect(visitor.button("Reorient")).to_be_focused()


def the_slider_shows_sunset_and_moves_nothing(visitor, demo):
    before, slider = demo.truth()["pulses"], visitor.card.get_by_role("slider")
    slider.press("End")
    sunset = slider.input_value()
    expect(visitor.card.locator("figcaption")).to_have_text(re.compile("Tilted (89|90)°"))
    azimuth, elevation = on_the_chart(visitor, ".aim")
    assert (200 < azimuth < 340, abs(elevation) < 2) == (True, True)
    visitor.button("Back to now").press("Enter")
    expect(visitor.card.locator("figcaption")).to_have_text("Flat")
    assert int(slider.input_value()) < int(sunset)
    assert demo.truth()["pulses"] == before


def a_stop_is_released_only_when_confirmed(visitor, demo):
    visitor.button("Stop").press("Enter")
    visitor.reads("Stopped")
    visitor.page.keyboard.press("Enter")
    expect(visitor.button("Cancel")).to_be_focused()
    visitor.page.keyboard.press("Enter")
    expect(visitor.button("Release")).to_be_focused()
    assert demo.state("mode") == "stopped"
    visitor.page.keyboard.press("Enter")
    visitor.button("Release the stop").click()
    visitor.reads("Parked")


def the_worlds_wind_parks_it(visitor, demo):
    wind = visitor.page.locator("hui-tile-card").get_by_role("slider")
    wind.press("End")
    visitor.reads(re.compile(r"Parked for wind, 30\sm/s"))
    expect(visitor.card).to_contain_text(re.compile(r"For \d+\ss or more. Also held: manual"))
    visitor.button("Resume").click()
    expect(visitor.card).to_contain_text(re.compile(r"Resumes in \d+\ss at the earliest"))
    wind.press("Home")
    visitor.waits_for(lambda: demo.truth()["world"]["wind_ms"] == 0)


def the_picker_adds_a_card(visitor, demo):
    page = visitor.page
    page.get_by_role("button", name="Edit dashboard").click()
    page.get_by_role("button", name="Add card").first.click()
    page.get_by_role("tab", name="By card").click()
    page.get_by_placeholder("Search cards").last.fill("Sun Tracker")
    page.locator("hui-card-picker .card", has=page.locator("sun-tracker-card")).click()
    editor = page.locator("hui-dialog-edit-card")
    editor.get_by_role("textbox", name="Name").fill("Second")
    expect(editor.locator("sun-tracker-card")).to_contain_text("Second")
    editor.get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Done").click()
    expect(page.locator("sun-tracker-card")).to_have_count(2)
    view = visitor.command("lovelace/config", url_path="sun-tracker")["views"][0]
    first, added = view["sections"][0]["cards"]
    assert added == first | {"name": "Second"}


def renaming_breaks_nothing_and_names_stay_text(visitor, demo):
    compass = "sensor.sun_tracker_compass_heading"
    renamed = visitor.command(
        "config/entity_registry/update", entity_id=compass, new_entity_id="sensor.needle"
    )
    device = renamed["entity_entry"]["device_id"]
    visitor.command("config/device_registry/update", device_id=device, name_by_user=NAME)
    expect(visitor.card.locator(".name")).to_have_text(NAME)
    expect(visitor.card.get_by_role("button", name=re.compile(r"Compass \d+°"))).to_be_visible()


def a_jog_turns_the_panel_and_a_sighting_is_taken(visitor, demo):
    visitor.reads("Tracking the sun")
    demo.act("reorient")
    demo.act("jog", axis="azimuth", degrees=-1)  # which also keeps it from tracking meanwhile
    before = demo.truth()["primary_deg"]
    visitor.button("Jog").click()
    visitor.button("Turn 1° clockwise").click()
    visitor.waits_for(lambda: demo.truth()["primary_deg"] == pytest.approx(before + 1, abs=0.01))
    visitor.waits_for(lambda: demo.api("states/binary_sensor.sun_tracker_moving")["state"] == "off")
    visitor.button("The sun is centred").click()
    expect(visitor.card.get_by_role("alert")).to_contain_text("Sighting taken")
    visitor.reads("Tracking the sun")


def each_key_tips_the_panel_to_its_own_side(visitor, tracker, demo, device):
    def leaning():
        truth = tracker.truth(after_s=20)
        return cmath.rect(90 - truth.elevation, math.radians(90 - truth.azimuth))

    visitor.reads("Tracking the sun")
    demo.api("services/sun_tracker/point", {"device_id": device, "azimuth": 0, "elevation": 90})
    visitor.button("Jog").click()
    visitor.button("10°").click()
    middle = visitor.card.locator(".pad > span")
    for point, way in ("W", -1), ("N", 1j), ("E", 1), ("S", -1j):
        key, before = visitor.button(f"Tip 10° toward {point}"), leaning()
        key.click()
        visitor.waits_for(lambda before=before: abs(leaning() - before) > 5)
        assert (leaning() - before) / way == pytest.approx(10, abs=0.5)
        offset = centre(key) - centre(middle)
        assert offset / abs(offset) == pytest.approx(way, abs=0.05)


def a_jam_is_named_and_its_fault_cleared(visitor, tracker, demo, device):
    tracker.truth(jam="secondary")
    demo.api("services/sun_tracker/reorient", {"device_id": device, "home": True})
    tracker.truth(200)
    visitor.reads("Held by a fault")
    fault = re.compile(r"Tilting axis: it did not reach its switch\s+Check for ice")
    expect(visitor.card.get_by_role("alert")).to_contain_text(fault)
    visitor.button("Reorient").click()
    expect(visitor.card).to_contain_text(re.compile("held by the fault .*did not reach its switch"))
    visitor.button("Dismiss").click()
    tracker.truth(jam=None)
    visitor.button("Clear fault").click()
    expect(visitor.card.get_by_role("alert")).to_have_count(0)
    tracker.truth(200)
    visitor.reads("Tracking the sun")


def a_mirror_shows_its_target_and_a_tracker_its_lack_of_wind(visitor, tracker, demo, device):
    def act(action, **data):
        demo.api(f"services/sun_tracker/{action}", {"device_id": device, **data})

    def restore(**settings):
        backup = {"format": "sun_tracker_settings", "version": 1, "settings": settings}
        act("import_settings", backup=backup)

    note = visitor.card.get_by_role("note")
    expect(note).to_have_count(0)
    restore(aim="mirror", anemometer=False, period_s=20)
    act("save_target", name=NAME, azimuth=250, elevation=50)
    act("select_target", name=NAME)
    tracker.truth(30)
    visitor.reads(f"Lighting {NAME}")
    expect(note).to_contain_text("No wind source")
    assert on_the_chart(visitor, ".target") == pytest.approx((250, 50), abs=1)
    visitor.waits_for(lambda: on_the_chart(visitor, ".spot") == pytest.approx((250, 50), abs=1))

    visitor.button("Tip 10° toward N").click()
    visitor.reads("Pointed by hand")
    tracker.truth(5)
    visitor.waits_for(lambda: visitor.card.locator(".badge.moving").count() == 0)
    visitor.button("The spot is on the target").click()
    visitor.reads("Lighting its target")
    visitor.button("Dismiss").click()
    assert abs(on_the_chart(visitor, ".target")[0] - 250) > 10

    act("set_target", azimuth=0, elevation=-85)
    tracker.truth(30)
    visitor.reads("Parked: target out of reach")
    visitor.card.get_by_role("slider").press("End")
    expect(visitor.card).to_contain_text("The target is out of reach then.")
    visitor.button("Back to now").click()
    restore(aim="sun", anemometer=True, period_s=300)
    tracker.truth(30)
    expect(note).to_have_count(0)


def a_jam_in_a_gale_is_warned_of_until_the_panel_is_flat(visitor, tracker, demo, device):
    """Every time is by the simulator's clock, and includes the way to the screen."""
    warning = visitor.card.locator(".content > :first-child[role=alert]")

    def catch_up():
        """Have the tracker asked, and wait until the card has drawn its answer."""
        demo.api("services/sun_tracker/export_settings?return_response", {"device_id": device})
        visitor.command("get_config")  # whose answer comes behind that status
        visitor.card.evaluate("it => it.updateComplete")

    with tracker.slowed():
        jammed_at = tracker.clock_s
        stuck = tracker.truth(jam="both", wind_ms=25).elevation
        while tracker.clock_s < jammed_at + 45:
            assert "Parked" not in visitor.card.inner_text()
            tracker.truth(3)
        expect(warning).to_contain_text(re.compile(r"The panel is exposed\s+The panel is blocked"))
        assert tracker.clock_s - jammed_at < 60
        assert "Parked" not in visitor.card.inner_text()

        freed_at = tracker.clock_s
        assert tracker.truth(jam=None).elevation == pytest.approx(stuck, abs=0.5)
        while tracker.truth(0.5).elevation < stuck + 3:
            assert tracker.clock_s - freed_at < 330
        catch_up()
        assert warning.count() == 1 or tracker.truth().elevation > 88, "it is only on its way"
        while (truth := tracker.truth(1)).moving or truth.elevation < 88:
            assert tracker.clock_s - freed_at < 400
        flat_at = tracker.clock_s
        tracker.truth(5)
        expect(warning).to_have_count(0)
        assert (tracker.clock_s - flat_at < 20, tracker.truth().elevation > 88) == (True, True)
    expect(visitor.card).to_contain_text("Parked for wind")


def a_tip_tilt_mount_in_few_rows_has_its_own_keys_and_words(visitor, demo):
    with neighbour(demo, mount="tip_tilt") as tracker:
        devices = visitor.command("config/device_registry/list")
        device = next(it["id"] for it in devices if tracker.entry in it["config_entries"])
        board = visitor.command("lovelace/config", url_path="sun-tracker")
        card = {"type": "custom:sun-tracker-card", "device_id": device, "grid_options": {"rows": 6}}
        other = {"views": [{"type": "sections", "sections": [{"type": "grid", "cards": [card]}]}]}
        visitor.command("lovelace/config/save", url_path="sun-tracker", config=other)
        visitor.page.reload()
        each_key_tips_the_panel_to_its_own_side(visitor, tracker, demo, device)
        a_mirror_shows_its_target_and_a_tracker_its_lack_of_wind(visitor, tracker, demo, device)
        a_jam_is_named_and_its_fault_cleared(visitor, tracker, demo, device)
        a_jam_in_a_gale_is_warned_of_until_the_panel_is_flat(visitor, tracker, demo, device)
        assert visitor.card.locator("ha-card").bounding_box()["height"] == 6 * ROW_PX + 5 * GAP_PX
    visitor.reads("No tracker")
    visitor.command("lovelace/config/save", url_path="sun-tracker", config=board)
    visitor.page.reload()
    visitor.reads("Tracking the sun")


def the_manuals_example_has_its_name_and_no_buttons(visitor, demo):
    example = (ROOT / "docs/card.md").read_text().split("```yaml")[1].split("```")[0]
    board = visitor.command("lovelace/config", url_path="sun-tracker")
    for config, buttons in ({"views": [{"cards": [yaml.safe_load(example)]}]}, 0), (board, 1):
        visitor.command("lovelace/config/save", url_path="sun-tracker", config=config)
        visitor.page.reload()
        visitor.reads("Tracking the sun")
        expect(visitor.button("Park")).to_have_count(buttons)
        expect(visitor.card.get_by_text("Shed roof")).to_have_count(1 - buttons)


def it_fits_a_small_phone_in_ukrainian(visitor, demo):
    visitor.page.set_viewport_size({"width": 320, "height": 700})
    locale = {"language": "uk", "number_format": "language", "time_zone": "server"}
    visitor.command("frontend/set_user_data", key="language", value=locale)
    visitor.reads("Стежить за сонцем")
    content = visitor.card.locator(".content")
    visitor.waits_for(lambda: content.evaluate("it => it.clientWidth") <= 320)
    assert content.evaluate("it => it.scrollWidth - it.clientWidth") == 0


def a_power_cut_shows_as_offline(visitor, demo):
    visitor.page.locator("hui-tile-card", has_text="Power cut").click()
    visitor.reads(re.compile("Немає зв.язку"))
    expect(visitor.button("Паркувати")).to_be_disabled()
    assert visitor.errors == []


STEPS = (
    the_dashboard_opens_with_the_sun_in_its_place,
    park_lays_the_panel_flat_and_a_refusal_is_shown,
    the_slider_shows_sunset_and_moves_nothing,
    a_stop_is_released_only_when_confirmed,
    the_worlds_wind_parks_it,
    the_picker_adds_a_card,
    renaming_breaks_nothing_and_names_stay_text,
    a_jog_turns_the_panel_and_a_sighting_is_taken,
    a_tip_tilt_mount_in_few_rows_has_its_own_keys_and_words,
    the_manuals_example_has_its_name_and_no_buttons,
    it_fits_a_small_phone_in_ukrainian,
    a_power_cut_shows_as_offline,
)
