"""A person at the wizard's axis screens, who answers from what the machine really does."""

import asyncio
from contextlib import suppress

from benchmarks.commissioning.builder import angle, bearing, glance_s, slopes
from custom_components.sun_tracker.tracker import TrackerError
from tests.helpers import eventually

FAST = 40
# A heartbeat takes several turns of the event loop, and a run ends after 12 s without one.
LONGEST_TURN_S, HEARTBEAT_S = 0.25, 2


def wizard(flow):
    return flow.manager._progress[flow.result["flow_id"]]


async def press(flow, server, switch):
    tracker = wizard(flow).mount.tracker
    # A person takes longer to get there than the wizard does to start watching.
    await eventually(lambda: any("watch" in repr(listener) for listener in tracker._listeners))
    at_rest = tracker.status.switches
    server.machine.change(stuck_switch=switch)
    await eventually(lambda: tracker.status.switches != at_rest)
    server.machine.change(stuck_switch=None)
    await flow.wait()


async def watch_trial(flow, server):
    """Note which way the last move went."""
    axis, waiting = wizard(flow)._axis, asyncio.ensure_future(flow.wait())
    before = flow.before
    while True:
        done = (await asyncio.wait([waiting], timeout=0.01))[0]
        if (now := angle(server.machine, axis)) != before:
            flow.rose, before = now > before, now
        if done:
            return waiting.result()


async def let_pass(flow, server, seconds):
    """With the heartbeat that a host keeps up."""
    while seconds > 0:
        server.skip(min(seconds, 8))
        seconds -= 8
        await wizard(flow).mount.tracker.refresh()


async def watch_stroke(flow, server, late_s=0.2):
    """Start it, and press so long after it has stopped."""
    axis, speed, server.speed = wizard(flow)._axis, server.speed, 0.2
    if (await flow.submit()).at == "stroke":
        await let_pass(flow, server, 0.3)
        before, looks = None, 0
        while before != (before := round(angle(server.machine, axis), 2)):
            looks += 1
            if (away_s := glance_s(server.machine, axis)) > 1 or looks % 20 == 0:
                await let_pass(flow, server, away_s)
            else:
                server.skip(away_s)
        await let_pass(flow, server, late_s)
        server.speed = 1
        await flow.submit()
    server.speed = speed


async def answer(flow, server):
    """One screen. A simulated actuator extends to raise the angle."""
    if flow.at == "wiring":
        await flow.submit()
    at, machine, axis = flow.at, server.machine, wizard(flow)._axis
    if at != "trial":
        flow.before = angle(machine, axis)
    if at.endswith(("_low", "_high")):
        await press(flow, server, f"{axis}_{at.rpartition('_')[2]}")
    elif at == "trial":
        await watch_trial(flow, server)
    elif at.endswith("_direction"):
        right_way = flow.rose == (axis == "primary")
        await flow.choose(flow.result["menu_options"][0] if right_way else "reverse")
    elif at == "rod":
        await flow.choose("rod_out" if flow.rose else "rod_in")
    elif at in ("retract_ready", "extend_ready", "rested"):
        await watch_stroke(flow, server)
    elif at == "stroke_times":
        await flow.choose("times_right")
    elif at == "end_slope":
        await flow.submit(**slopes(machine))
    elif at == "end_bearing":
        await flow.submit(bearing=round(bearing(machine), 1))
    elif flow.result["type"] == "progress":
        await flow.wait()
    else:
        assert at.endswith(("_switches", "_ready", "actuator")), flow.text
        await flow.submit()


async def keep_heartbeat(tracker, speed):
    """The integration's own would be too slow for so fast a clock."""
    while True:
        await asyncio.sleep(HEARTBEAT_S / speed)
        with suppress(TrackerError):
            await tracker.refresh()


async def answer_until(flow, server, *screens):
    """Or until something fails."""
    pace = server.speed, server.longest_slice_s
    server.speed = max(server.speed, FAST)
    server.longest_slice_s = LONGEST_TURN_S / server.speed
    heart = asyncio.create_task(keep_heartbeat(wizard(flow).mount.tracker, server.speed))
    try:
        while flow.at not in (*screens, "failed"):
            await answer(flow, server)
            assert flow.at == "failed" or not flow.error, flow.text
    finally:
        heart.cancel()
    server.speed, server.longest_slice_s = pace
    return flow


async def run_axis(flow, server):
    """From the yes to the direction, until the next axis or the pose."""
    await flow.choose("measure")
    return await answer_until(
        flow, server, "slope", "primary_switches", "primary_tried", "actuator"
    )


async def try_axes(flow, server):
    """From the first axis screen to the slope in the middle."""
    assert (await answer_until(flow, server, "slope")).at == "slope", flow.text
    return flow
