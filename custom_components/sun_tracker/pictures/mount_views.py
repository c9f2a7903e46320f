"""Pictures of the mounts, of the way that each axis turns, and of an actuator's lengths."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..tracker import Mount, Part
from ..tracker.geometry.mount import axes_of, leans
from ..tracker.geometry.vectors import Vector
from .canvas import LINE, WIDTH, Canvas, Picture, Point, words_of

HUB_HEIGHT, HALF_WIDTH, HALF_LENGTH = 1.15, 0.75, 0.55
COLOURS = {Part.PRIMARY: "red", Part.SECONDARY: "green"}


@dataclass(frozen=True, slots=True)
class _Pose:
    """A mount at some angles. Its vectors go to the front, to the right and up."""

    mount: Mount
    axis_tilt: float
    primary: float
    secondary: float

    def at(self, out: float, right: float, up: float) -> Vector:
        """Return a point of the panel: `out` is along its normal, and `up` toward its back edge."""
        lean = 90 - self.axis_tilt if leans(self.mount) else 0
        out, up = _turned(out, up, self.secondary)
        out, right = _turned(out, right, self.primary)
        out, up = _turned(out, up, lean)
        return out, right, up + HUB_HEIGHT

    def on_axis(self, axis: Part, along: float, out: float = 0, turn: float = 0) -> Vector:
        """Return a point so far along an axis and out from it, turned the way of a trial."""
        if axis == Part.PRIMARY:
            return replace(self, primary=turn, secondary=0).at(out, 0, along)
        return replace(self, secondary=self.secondary - turn).at(out, along, 0)


KINDS = {
    "azimuth_elevation": _Pose(Mount.AZIMUTH_ELEVATION, 0, 0, 45),
    "tip_tilt": _Pose(Mount.TIP_TILT, 0, 15, -22),
    "polar": _Pose(Mount.TIP_TILT, 40, 0, 18),
    "single_axis": _Pose(Mount.SINGLE_AXIS, 0, 20, 0),
    "polar_single_axis": _Pose(Mount.SINGLE_AXIS, 40, 10, 0),
    "azimuth_only": _Pose(Mount.AZIMUTH_ONLY, 0, 0, 45),
    "elevation_only": _Pose(Mount.ELEVATION_ONLY, 0, 0, 45),
}


def _turned(x: float, y: float, degrees: float) -> Point:
    sine, cosine = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    return x * cosine - y * sine, x * sine + y * cosine


def _arrow(canvas: Canvas, points: Sequence[Point], style: str, size: float = 11) -> None:
    (x0, y0), (x, y) = points[-2:]
    heading = math.degrees(math.atan2(y - y0, x - x0))
    head = [_turned(a * size, b * size, heading) for a, b in ((0.8, 0), (-0.2, 0.4), (-0.2, -0.4))]
    canvas.line(points, style)
    canvas.line([(x + dx, y + dy) for dx, dy in head], f"solid {style}", closed=True)


@dataclass(frozen=True, slots=True)
class _View:
    """A mount as seen from `bearing`, which is 0 in front of it and 90 to its right."""

    canvas: Canvas
    pose: _Pose
    foot: Point
    scale: float
    bearing: float = 52
    height: float = 22

    def seen(self, *points: Vector) -> list[Point]:
        flat = []
        for front, right, up in points:
            near, across = _turned(front, right, -self.bearing)
            rise = _turned(near, up, -self.height)[1]
            flat.append((self.foot[0] - self.scale * across, self.foot[1] - self.scale * rise))
        return flat

    def stand(self) -> None:
        pose, line = self.pose, self.canvas.line
        corners = (1, 0.8, 0), (1, -0.8, 0), (-1, -0.8, 0), (-1, 0.8, 0)
        line(self.seen(*corners), "box bare", closed=True)
        if leans(pose.mount):
            tops = [pose.on_axis(Part.PRIMARY, along) for along in (0.9, -0.9)]
        elif pose.mount is Mount.ELEVATION_ONLY:
            tops = [pose.on_axis(Part.SECONDARY, along) for along in (-0.8, 0.8)]
        else:
            tops = [pose.at(0, 0, 0)]
        feet = [(front, right, 0.0) for front, right, _ in tops]
        line(self.seen(feet[0], *tops, feet[-1]), f"soft {'beam' if self.scale > 60 else 'thick'}")

    def panel(self) -> None:
        def at(right: float, up: float) -> Vector:
            return self.pose.at(0, right * HALF_WIDTH, up * HALF_LENGTH)

        outline = self.seen(at(-1, -1), at(1, -1), at(1, 1), at(-1, 1))
        self.canvas.line(outline, "cells blue", closed=True)
        for share in -0.5, 0, 0.5:
            self.canvas.line(self.seen(at(share, -1), at(share, 1)), "blue thin")
            self.canvas.line(self.seen(at(-1, share), at(1, share)), "blue thin")

    def axis(self, axis: Part, *, ring: bool) -> None:
        """Draw the line that it turns about, and an arrow around one end."""
        colour = COLOURS[axis]
        ends = [self.pose.on_axis(axis, along) for along in (-1.15, 1.3)]
        self.canvas.line(self.seen(*ends), f"dashed {colour}")
        if ring:
            turns = range(-130, 150, 14)
            around = self.seen(*(self.pose.on_axis(axis, 1.1, 0.24, turn) for turn in turns))
            _arrow(self.canvas, around, colour, self.scale / 8)

    def pointer(self, front: float, right: float, name: str) -> None:
        """Name a direction on the ground."""
        start, tip, (x, y) = self.seen(*((front * k, right * k, 0) for k in (1.05, 1.45, 1.7)))
        _arrow(self.canvas, [start, tip], "soft", 8)
        self.canvas.text((x, y), name, "end" if x < self.foot[0] else "")

    def whole(self) -> None:
        self.stand()
        self.panel()
        for axis in axes_of(self.pose.mount):
            self.axis(axis, ring=True)


def _key(canvas: Canvas, y: float, axes: Sequence[Part], words: dict[str, str]) -> float:
    for axis in axes:
        canvas.line([(12, y), (42, y)], f"dashed {COLOURS[axis]}")
        canvas.text((50, y), words[axis], f"bold {COLOURS[axis]}")
        y += LINE + 3
    return y


def mount(kind: str, language: str = "en") -> Picture:
    """Return one kind of mount, with its axes and its front."""
    canvas, words, pose = Canvas(), words_of(language), KINDS[kind]
    view = _View(canvas, pose, (WIDTH / 2, 200), 82)
    view.whole()
    view.pointer(1, 0, words["front"])
    return canvas.picture(words[kind], _key(canvas, 268, axes_of(pose.mount), words))


def mounts(language: str = "en") -> Picture:
    """Return every kind, to choose from."""
    canvas, words = Canvas(), words_of(language)
    for n, (kind, pose) in enumerate(KINDS.items()):
        x, y = WIDTH / 6 * (1 + n % 3 * 2), 106 + n // 3 * 166
        _View(canvas, pose, (x, y), 42).whole()
        canvas.paragraph((x, y + 32), words[kind], WIDTH / 3, "middle")
    for n, axis in enumerate(COLOURS):
        canvas.line([(170, y - 50 + 24 * n), (200, y - 50 + 24 * n)], f"dashed {COLOURS[axis]}")
        canvas.text((208, y - 50 + 24 * n), words[axis], f"bold {COLOURS[axis]}")
    return canvas.picture(words["mounts"], y + 64)


def direction(kind: Mount, axis: Part, language: str = "en") -> Picture:
    """Return the way that an axis turns in its trial, if the motor is wired right."""
    canvas, words, pose = Canvas(), words_of(language), KINDS[kind]
    role = "leaning" if axis == Part.PRIMARY and leans(kind) else str(axis)
    view = _View(canvas, pose, (WIDTH / 2, 190), 82)
    turns = range(-20, 32, 4)
    if role == "leaning":
        view = replace(view, pose=replace(pose, primary=12, secondary=0), bearing=162, height=30)
        way = [view.pose.on_axis(axis, 0, 1.05, 90 + turn) for turn in turns]
    elif role == "secondary":
        view = replace(view, pose=replace(pose, primary=0) if leans(kind) else pose, bearing=66)
        way = [view.pose.on_axis(axis, HALF_WIDTH * leans(kind), 0.85, 90 + turn) for turn in turns]
    else:
        view = replace(view, height=32)
        way = [pose.on_axis(axis, -0.35, 1.1, turn) for turn in range(-25, 130, 5)]
    view.stand()
    if role == "leaning":
        view.pointer(0, 1, words["right"])
        ahead = view.seen(*(view.pose.on_axis(axis, along) for along in (-1.15, -1.55, -2.1)))
        _arrow(canvas, ahead[:2], "soft", 8)
        canvas.text(ahead[2], words["front"], "middle")
    else:
        view.pointer(1, 0, words["front"])
    view.panel()
    view.axis(axis, ring=False)
    _arrow(canvas, view.seen(*way), f"thick {COLOURS[axis]}", 14)
    title = words[f"{role}_direction"]
    return canvas.picture(title, canvas.paragraph((WIDTH / 2, 280), title, WIDTH, "middle bold"))


def actuator_lengths(language: str = "en") -> Picture:
    """Return the triangle that a linear actuator makes with its hinge."""
    canvas, words = Canvas(), words_of(language)
    hinge, fixed, moving, out = (130, 50), (130, 215), (250, 104), (286, 71)
    canvas.line([hinge, (130, 245), (90, 245), (170, 245)], "soft beam")
    canvas.line([(45, 12), (330, 140)], "blue beam")
    canvas.line([fixed, (208, 143)], "beam")
    canvas.line([fixed, moving], "thick")
    lengths: dict[str, tuple[Point, Point, Point]] = {
        "base_arm": (hinge, fixed, (-22, 0)),
        "panel_arm": (hinge, moving, (9, -20)),
        "retracted": (fixed, moving, (15, 16)),
        "stroke": (moving, out, (0, 0)),
    }
    y = 274.0
    for n, (name, ((x0, y0), (x1, y1), (dx, dy))) in enumerate(lengths.items(), 1):
        canvas.line([(x0 + dx, y0 + dy), (x1 + dx, y1 + dy)], "red dashed")
        _numbered(canvas, n, ((x0 + x1) / 2 + dx, (y0 + y1) / 2 + dy), (20, y))
        y = canvas.paragraph((38, y), words[name], WIDTH - 44) + 7
    for pin in hinge, fixed, moving, out:
        canvas.dot(pin, 5, "paper")
    return canvas.picture(words["actuator_lengths"], y - 6)


def _numbered(canvas: Canvas, n: int, *centres: Point) -> None:
    for centre in centres:
        canvas.dot(centre, 9, "solid red")
        canvas.text(centre, str(n), "middle bold reversed")


def switches(language: str = "en") -> Picture:
    """Return where a turntable's four limit switches go."""
    canvas, words = Canvas(), words_of(language)

    def around(centre: Point, radius: float, clockwise_deg: float) -> Point:
        dx, dy = _turned(0, -radius, clockwise_deg)
        return centre[0] + dx, centre[1] + dy

    hub, hinge = (100, 125), (290, 125)
    canvas.text((hub[0], 18), words["from_above"], "middle bold")
    canvas.text((hinge[0] + 10, 18), words["from_the_side"], "middle bold")
    canvas.dot(hub, 52, "box soft")
    canvas.line([hub, around(hub, 62, 180)], "thick")
    canvas.box((hub[0] - 38, hub[1] - 20), (76, 40), "cells blue", 1)
    for way in -1, 1:
        arc = [around(hub, 64, 180 + way * turn) for turn in range(10, 152, 4)]
        _arrow(canvas, arc, "red dashed", 9)
    canvas.text((hub[0], 205), words["to_the_equator"], "middle")
    canvas.line([hinge, (hinge[0], 205), (hinge[0] - 30, 205), (hinge[0] + 30, 205)], "soft beam")
    canvas.line([around(hinge, 60, turn) for turn in (-45, 135)], "blue beam")
    for turn in 92, 172:
        way = -4 if turn < 135 else 4
        _arrow(canvas, [around(hinge, 68, t) for t in range(135 + way, turn, way)][:7], "red", 9)
    canvas.text((hinge[0] + 66, 190), words["front"], "blue")
    places = {
        ("primary", "low"): around(hub, 64, 10),
        ("primary", "high"): around(hub, 64, -10),
        ("secondary", "low"): around(hinge, 62, 180),
        ("secondary", "high"): around(hinge, 68, 88),
    }
    y = 236.0
    for n, ((axis, end), place) in enumerate(places.items(), 1):
        _numbered(canvas, n, place, (20, y))
        y = canvas.paragraph((38, y), f"{words[axis]}: {words[f'{axis}_{end}']}", WIDTH - 44) + 7
    return canvas.picture(words["switches"], y - 6)
