"""What takes the flash, and what saves it, with the avr-g++ that is on the path."""

import re
import subprocess
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from firmware.tools import image
from firmware.tools.arrange import arrange
from firmware.tools.assembly import Line
from firmware.tools.flags import flags
from firmware.tools.modules import FIRMWARE, IMAGES, MODULES, budget, file_of, sources
from firmware.tools.outline import outline_arranged
from firmware.tools.shrinking import SHRINKING

type Steps = Iterable[Callable[[str], str]]

NEEDS = {"potentiometers": ("timed_drives", "analog_inputs")}
MARK = "OUT_OF_LINE "
OPTIONS = "-DBUILD=0", f"-DLINKED={2 ** len(MODULES) - 1}", f"-I{FIRMWARE}", f"-I{FIRMWARE}/avr"


def _size(modules: Iterable[str], steps: Steps) -> int:
    with TemporaryDirectory() as folder:
        image.build_with(modules, hex_file := Path(folder) / "built.hex", steps)
        return image.size(hex_file)


def report(whole: bool) -> None:
    """Print each image's size, what each module adds to one, and what each pass saves."""
    for name in IMAGES:
        shipped = image.size(image.SHIPPED / file_of(name))
        print(f"the shipped {name} image: {shipped} bytes of {budget(name)}")
        assert shipped <= budget(name)
    print(subprocess.check_output(["avr-g++", "--version"], text=True).splitlines()[0])
    with TemporaryDirectory() as folder:
        image.build(Path(folder))
        sizes = {name: image.size(Path(folder) / file_of(name)) for name in IMAGES}
    for name, size in sizes.items():
        print(f"the {name} image: {size} bytes")
    # Each is built from one of the images, and compared with it.
    builds: dict[str, tuple[str, list[str], Steps]] = {}
    for module in MODULES:
        name = next(name for name in IMAGES if module in IMAGES[name])
        fewer = [other for other in IMAGES[name] if module not in (other, *NEEDS.get(other, ()))]
        builds[f"without {module}"] = name, fewer, SHRINKING
    builds["with no pass"] = "full", IMAGES["full"], ()
    for step in dict.fromkeys(SHRINKING) if whole else ():
        others = tuple(other for other in SHRINKING if other is not step)
        builds[f"without {step.__name__}"] = "full", IMAGES["full"], others
    names, modules, steps = zip(*builds.values(), strict=True)
    with ProcessPoolExecutor() as pool:
        for label, name, size in zip(builds, names, pool.map(_size, modules, steps), strict=True):
            print(f"the {name} image {label}: {size - sizes[name]:+} bytes")
    assert all(sizes[name] <= budget(name) for name in IMAGES)


def _estimate(objects: dict[Path, Path], mark: tuple[Path, int] | None) -> int:
    """Return the bytes of code without one mark. Arranging is left out, as it is slow and noisy."""
    sizes = []

    def measure(assembly: str) -> str:
        lines = [Line(text) for text in assembly.splitlines()]
        calls = sum(line.operation in ("call", "jmp") for line in lines)
        sizes.append(sum(line.size for line in lines) - calls * 7 // 4)  # most become short
        return assembly

    with TemporaryDirectory() as folder:
        if mark:
            file, at = mark
            text, changed = file.read_text("utf-8"), Path(folder) / file.name
            changed.write_text(text[:at] + text[at + len(MARK) :], "utf-8")
            objects = objects | {file: changed}
        steps = [step for step in SHRINKING if step not in (arrange, outline_arranged)]
        image.compile_into(Path(folder), [*OPTIONS, *objects.values()], [*steps, measure])
    return sizes[0]


def report_marks(most: int | None) -> None:
    """Print the bytes that each OUT_OF_LINE saves in the fullest image, if it alone is left out."""
    files = sources(MODULES)
    marks = [(f, found.start()) for f in files for found in re.finditer(MARK, f.read_text("utf-8"))]
    with TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        objects = {file: Path(folder) / f"{n}.o" for n, file in enumerate(files)}
        for file, built in objects.items():
            command = ["avr-g++", *image.TARGET, *flags(), *OPTIONS, "-c", str(file)]
            subprocess.run([*command, "-o", built], check=True)
        sizes = pool.map(partial(_estimate, objects), [None, *marks[:most]])
        with_all = next(sizes)
        for (file, at), size in zip(marks, sizes, strict=False):
            line = file.read_text("utf-8")[at:].partition("(")[0]
            print(f"{size - with_all:5} {file.relative_to(FIRMWARE)}: {line}")
