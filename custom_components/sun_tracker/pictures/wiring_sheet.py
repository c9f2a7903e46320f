"""Lays a tracker's wiring out: the supply on top, the Nano down the left, the parts beside it."""

from collections import defaultdict
from itertools import groupby

from .canvas import LINE, WIDTH, Canvas, Picture, Point, words_of, wrapped
from .parts import (
    FIVE,
    GND,
    MOTORS,
    RAILS,
    STEPPER_DRIVERS,
    SUPPLY,
    THREE,
    Board,
    Parts,
    Wire,
    boards,
    common_fuse_a,
)

MARGIN, NANO_EDGE, TAG_LEFT, TAG_WIDTH, BOARD_LEFT = 6, 54, 64, 46, 216
BOARD_WIDTH = WIDTH - MARGIN - BOARD_LEFT
ROW, LANE = 24, 11
COLOURS = {GND: "soft", FIVE: "amber", THREE: "green", MOTORS: "red", SUPPLY: "red"}


class _Sheet(Canvas):
    def __init__(self, language: str) -> None:
        super().__init__()
        self.words = words_of(language)
        self.y = 16.0
        self.pins: list[tuple[str, float]] = []
        self.lanes: dict[str, list[float]] = defaultdict(list)

    def say(self, text: str) -> str:
        return text.format_map(self.words)

    def tag(self, rail: str, y: float, left: float = TAG_LEFT) -> None:
        self.box((left, y - 9), (TAG_WIDTH, 18), f"solid {COLOURS[rail]}", 9)
        self.text((left + TAG_WIDTH / 2, y), rail, "middle bold reversed")

    def small_part(self, name: str, centre: Point) -> None:
        """Draw a resistor, a capacitor or a fuse, over the wire that it lies in."""
        width = 12 + 7.6 * len(name)
        self.box((centre[0] - width / 2, centre[1] - 9), (width, 18), "paper", 1)
        self.text(centre, name, "middle")

    def supply(self, parts: Parts) -> None:
        volts = 24 if any(axis.driver == "dm542t" for axis in parts.axes.values()) else 12
        name = self.words[f"supply_{volts}"]
        top = self.paragraph((MARGIN, self.y), name, WIDTH - 2 * MARGIN, "bold") + 18
        low, tags = top + 62, WIDTH - MARGIN - TAG_WIDTH
        self.line([(NANO_EDGE, top), (tags, top)], "red")
        self.line([(66, top), (66, low), (180, low)], "red")
        self.dot((66, top), style="solid red")
        self.small_part(f"{common_fuse_a(parts)} A", (100, top))
        self.small_part("1 A", (100, low))
        self.text((100, (top + low) / 2), self.words["fuses"], "middle soft")
        self.tag(MOTORS, top, tags)
        if parts.emergency != "none":
            self.box((160, top - 22), (170, 44))
            self.paragraph((245, top - 8), self.words["emergency_second"], 166, "middle")
        if "anemometer" in parts.analog.values():
            self.line([(137, low), (137, low + 26)], "red")
            self.dot((137, low), style="solid red")
            self.tag(SUPPLY, low + 26, 137 - TAG_WIDTH + 10)
        end = low + 52
        self.line([(330, low), (tags, low)], "amber")
        self.line([(NANO_EDGE, end), (tags, end)], "soft")
        self.box((160, low - 30), (170, 96))
        self.text((245, low - 17), self.words["converter"], "middle bold")
        self.text((245, low + 26), self.words["converter_note"], "middle soft")
        self.box((MARGIN, top - 22), (NANO_EDGE - MARGIN, end - top + 36))
        for y, sign in (low, "+"), (end, "-"):
            self.text((166, y), f"IN{sign}")
            self.text((324, y), f"OUT{sign}", "end")
            self.text((30, top if sign == "+" else y), sign, "middle bold")
        self.tag(FIVE, low, tags)
        self.tag(GND, end, tags)
        self.tag(GND, end, 77)
        note = self.words["supply_note"]
        if any(axis.driver not in STEPPER_DRIVERS for axis in parts.axes.values()):
            note += " " + self.words["fuse_note"]
        self.y = self.paragraph((MARGIN, end + 28), note, WIDTH - 2 * MARGIN, "soft")

    def nano_feed(self, needs_three: bool) -> None:
        self.y += 14
        self.text((TAG_LEFT, self.y), "Arduino Nano", "bold")
        for pin, rail in [("5V", FIVE), ("GND", GND), *[("3V3", THREE)] * needs_three]:
            self.y += ROW
            self.pins.append((pin, self.y))
            self.line([(NANO_EDGE, self.y), (TAG_LEFT + 14, self.y)], COLOURS[rail])
            self.tag(rail, self.y, TAG_LEFT + 14)
        self.y += 10

    def wire(self, wire: Wire, y: float) -> None:
        colour = COLOURS.get(wire.to, "blue")
        if wire.lane:
            self.lanes[wire.lane].append(y)
        elif wire.to in RAILS:
            self.line([(TAG_LEFT + TAG_WIDTH, y), (BOARD_LEFT, y)], colour)
            self.tag(wire.to, y)
        elif wire.to:
            self.line([(NANO_EDGE, y), (BOARD_LEFT, y)], colour)
            self.pins.append((wire.to, y))
        if wire.through:
            self.small_part(self.say(wire.through), (160 if wire.to in RAILS else 135, y))
        for n, (name, rail) in enumerate(wire.shunts, 1):
            x, below = BOARD_LEFT - 14, y + n * ROW
            self.line([(x, below - ROW), (x, below), (TAG_LEFT + TAG_WIDTH, below)], colour)
            self.dot((x, below - ROW), style=f"solid {colour}")
            self.line([(TAG_LEFT + TAG_WIDTH, below), (156, below)], COLOURS[rail])
            self.small_part(name, (156, below))
            self.tag(rail, below)

    def board(self, board: Board) -> None:
        left, room = BOARD_LEFT + 7, BOARD_WIDTH - 10
        name, note = self.say(board.name), self.say(board.note)
        title = [line for part in name.split(": ") for line in wrapped(part, room, bold=True)]
        rows = sum(1 + len(wire.shunts) for wire in board.wires)
        height = (len(title) + len(wrapped(note, room))) * LINE + rows * ROW + 8
        self.box((BOARD_LEFT, self.y), (BOARD_WIDTH, height))
        y = self.y + 13
        for line in title:
            self.text((left, y), line, "bold")
            y += LINE
        y += 3
        for load, wires in groupby(board.wires, lambda wire: wire.load):
            first = y
            for wire in wires:
                self.text((left, y), self.say(wire.terminal))
                self.wire(wire, y)
                if load:
                    self.line([(BOARD_LEFT - 26, y), (BOARD_LEFT, y)])
                y += ROW * (1 + len(wire.shunts))
            if load:
                self.box((TAG_LEFT, first - 9), (BOARD_LEFT - 26 - TAG_LEFT, y - first - 6))
                centre = (TAG_LEFT + BOARD_LEFT - 26) / 2, (first + y - ROW) / 2
                self.text(centre, self.say(load), "middle")
        self.paragraph((left, y - 4), note, room, "soft")
        self.y += height + 10

    def join_lanes(self) -> None:
        """Of two that run side by side, the one that starts later is nearer to the boards."""
        taken: list[tuple[list[float], float]] = []
        for rows in sorted(self.lanes.values(), reverse=True):
            beside = [x for other, x in taken if other[0] < rows[-1]]
            x = min(beside, default=BOARD_LEFT - 6) - LANE
            taken.append((rows, x))
            corners = [(BOARD_LEFT, rows[0]), (x, rows[0]), (x, rows[-1]), (BOARD_LEFT, rows[-1])]
            self.line(corners, "blue")
            for y in rows[1:-1]:
                self.line([(x, y), (BOARD_LEFT, y)], "blue")
                self.dot((x, y), style="solid blue")


def wiring(parts: Parts, language: str = "en") -> Picture:
    """Return every wire of a tracker that is built of these parts."""
    sheet, all_boards = _Sheet(language), list(boards(parts))
    sheet.y = sheet.paragraph((MARGIN, 16), sheet.words["legend"], WIDTH - 2 * MARGIN, "soft") + 8
    sheet.supply(parts)
    top = sheet.y
    sheet.nano_feed(any(wire.to == THREE for board in all_boards for wire in board.wires))
    for board in all_boards:
        sheet.board(board)
    sheet.join_lanes()
    sheet.box((MARGIN, top), (NANO_EDGE - MARGIN, sheet.pins[-1][1] + 18 - top), "cells")
    for pin, y in sheet.pins:
        sheet.text((NANO_EDGE - 6, y), pin, "end bold")
    return sheet.picture(sheet.words["wiring"], sheet.y)
