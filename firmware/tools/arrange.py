"""Orders the functions in flash so that most calls are near ones, which take 2 bytes and not 4."""

import random
import re

import numpy as np
from numpy.typing import NDArray

from .assembly import Line, sections

REACH = 4090
# The linker finds that calls at the very limit fit only once the others there are short.
AIM = 4060
# How many neighbours move as one in each sweep, on average.
SWEEPS = (1, 16, 4, 1) * 16 + (1, 1)
FIRST_HEAT = 35
# avr-libc's routines lie together. The linker sorts their sections between these two names.
LIBRARY_BYTES, BEFORE_LIBRARY, AFTER_LIBRARY = 1540, ".text.0", ".text.z"
CODE = re.compile(r"\t\.section\t\.text\.[^,]*")

type Numbers = NDArray[np.int64]


def _calls(functions: list[str]) -> tuple[Numbers, Numbers]:
    """Return the sizes if all calls were near, and each call's function, offset, and target's."""
    library = len(functions)
    homes, sizes, made = {}, [], []
    for number, text in enumerate(functions):
        size = 0
        for line in map(Line, text.splitlines()):
            if line.text.endswith(":"):
                homes[line.text[:-1]] = number, size
            elif line.operation in ("call", "jmp"):
                size -= 2
                made.append((number, size + 4, line.text.split()[1]))
            size += line.size
        sizes.append(size)
    in_library = library, LIBRARY_BYTES // 2
    calls = [(number, offset, *homes.get(name, in_library)) for number, offset, name in made]
    return np.array([*sizes, LIBRARY_BYTES]), np.array(calls, np.int64).reshape(-1, 4).T


def _far_calls_by_place(moved: int, others: Numbers, sizes: Numbers, calls: Numbers) -> Numbers:
    """Return how many calls are far with one function at each place among the others.

    Only the differences between places mean anything.
    """
    caller, offset, callee, entry = calls
    gaps = np.concatenate(([0], np.cumsum(sizes[others])))
    place = np.zeros_like(sizes)
    place[others] = np.arange(len(others))
    start, end = gaps[place[caller]] + offset, gaps[place[callee]] + entry
    makes, takes = caller == moved, callee == moved

    # The others' calls that it would stretch too far, by lying between their ends.
    span = abs(start - end)
    tight = ~(makes | takes) & (span <= AIM) & (span + sizes[moved] > AIM)
    ends = place[caller[tight]], place[callee[tight]]
    steps = np.bincount(np.minimum(*ends) + 1, minlength=len(gaps))
    steps -= np.bincount(np.maximum(*ends) + 1, minlength=len(gaps))

    # Its own calls, each near from some place before the other end until some place past it.
    own = makes != takes
    inside, outside = np.where(makes, offset, entry)[own], np.where(makes, end, start)[own]
    past = place[np.where(makes, callee, caller)[own]] + 1
    near_from = np.minimum(np.searchsorted(gaps, outside - inside + sizes[moved] - AIM), past)
    near_until = np.maximum(np.searchsorted(gaps, outside - inside + AIM, side="right"), past)
    steps -= np.bincount(near_from, minlength=len(gaps) + 1)[:-1]
    steps += np.bincount(near_until, minlength=len(gaps) + 1)[:-1]
    return np.cumsum(steps)


def _sifted(sizes: Numbers, calls: Numbers, heat: int, chance: random.Random) -> Numbers:
    """Return an order in which each has in turn been moved to a good place.

    A place with one more far call is taken `heat` percent as often. All is in whole numbers, so
    that every machine builds the same image.
    """
    odds = np.array([2**40 * heat**more // 100**more for more in range(40)])
    order = np.arange(len(sizes))
    for moved in chance.sample(range(len(sizes)), len(sizes)):
        others = order[order != moved]
        cost = _far_calls_by_place(moved, others, sizes, calls)
        total = np.cumsum(odds[np.minimum(cost - cost.min(), len(odds) - 1)])
        place = np.searchsorted(total, chance.randrange(total[-1]), side="right")
        order = np.concatenate((others[:place], [moved], others[place:]))
    return order


def _starts(order: Numbers, sizes: Numbers) -> Numbers:
    starts = np.zeros_like(sizes)
    starts[order] = np.cumsum(sizes[order]) - sizes[order]
    return starts


def _linked(order: Numbers, least_sizes: Numbers, calls: Numbers) -> Numbers:
    """Return the sizes as the linker leaves them. It begins with every call long."""
    caller, offset, callee, entry = calls
    far = np.ones(len(caller), bool)
    while True:
        sizes = least_sizes + 2 * np.bincount(caller[far], minlength=len(order))
        starts = _starts(order, sizes)
        still = far & (abs(starts[caller] + offset - starts[callee] - entry) > REACH)
        if (still == far).all():
            return sizes
        far = still


def _order(order: Numbers, least_sizes: Numbers, calls: Numbers, seed: int) -> Numbers:
    """Move blocks of neighbours, since a function alone is held in place by those that it calls."""
    caller, offset, callee, entry = calls
    chance, tried = random.Random(seed), [(_linked(order, least_sizes, calls), order)]
    for sweep, neighbours in enumerate(SWEEPS):
        sizes, order = tried[-1]
        starts = _starts(order, sizes)
        firsts = np.array([not n or not chance.randrange(neighbours) for n in range(len(order))])
        block = np.zeros_like(order)
        block[order] = np.cumsum(firsts) - 1
        inside = starts - starts[order[firsts]][block]
        between = [block[caller], inside[caller] + offset, block[callee], inside[callee] + entry]
        blocks = _sifted(
            np.add.reduceat(sizes[order], np.flatnonzero(firsts)),
            np.array(between)[:, block[caller] != block[callee]],
            FIRST_HEAT * max(len(SWEEPS) - 3 - sweep, 0) // len(SWEEPS),
            chance,
        )
        order = order[np.argsort(np.argsort(blocks)[block[order]], kind="stable")]
        tried.append((_linked(order, least_sizes, calls), order))
    return min(tried, key=lambda one: one[0].sum())[1]


def arrange(assembly: str, seed: int = 0) -> str:
    """Return the same functions in another order. Link it with --sort-section=name."""
    parts = sections(assembly)
    functions = [part for part in parts if CODE.match(part)]
    text, name = "".join(part for part in parts if not CODE.match(part)), BEFORE_LIBRARY
    order = list(range(len(functions)))
    after = [number for number in order if AFTER_LIBRARY in functions[number]]
    order.insert(after[0] if after else len(order) // 2, len(functions))
    for place, number in enumerate(_order(np.array(order), *_calls(functions), seed)):
        if number == len(functions):
            name = AFTER_LIBRARY
        else:
            text += CODE.sub(f"\t.section\t{name}{place:04}", functions[number], count=1)
    return text
