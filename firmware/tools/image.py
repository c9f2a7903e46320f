"""Compiles the firmware, and knows whether the shipped images are those of the sources."""

import hashlib
import json
import shutil
import subprocess
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from .arrange import arrange
from .flags import flags
from .modules import FIRMWARE, HEX, IMAGES, budget, file_of, sources
from .shrinking import SHRINKING

ROOT = FIRMWARE.parent
INTEGRATION = ROOT / "custom_components/sun_tracker"
SHIPPED = INTEGRATION / "firmware"
DESCRIPTION = "sun_tracker.json"
MOST_SEARCHES = 12

# The size is judged here, and not by the linker, which also sees the code before it is shrunk.
TARGET = ["-mmcu=atmega328p", "-mrelax", "-Wl,--gc-sections,--defsym=__TEXT_REGION_LENGTH__=65536"]


def digest() -> str:
    """Return a digest of all that goes into the images. The compiler may be any."""
    kinds = "cpp", "h", "mk", "py"
    files = sorted(path for kind in kinds for path in FIRMWARE.rglob(f"*.{kind}"))
    parts = (f"{path.relative_to(FIRMWARE)}\n{path.read_text('utf-8')}" for path in files)
    return hashlib.sha256("".join(parts).encode()).hexdigest()[:8]


def compile_into(
    folder: Path,
    arguments: Iterable[str | Path],
    steps: Iterable[Callable[[str], str]] = SHRINKING,
    name: str = HEX,
    target: Iterable[str] = TARGET,
) -> None:
    """Write the hex and the ELF file of some sources, with the assembly put through the steps."""
    elf = (folder.resolve() / name).with_suffix(".elf")
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as scratch:

        def run(*command: str | Path) -> None:
            subprocess.run(command, cwd=scratch, check=True)

        run("avr-g++", *target, *flags(), "-save-temps", *arguments, "-o", "whole")
        (assembly,) = Path(scratch).glob("*ltrans*.s")
        for step in steps:
            assembly.write_text(step(assembly.read_text()))
        run("avr-g++", *target, "-Wl,--sort-section=name", assembly, "-o", elf)
        run("avr-objcopy", "-O", "ihex", "-j", ".text", "-j", ".data", elf, elf.with_name(name))


def build_with(
    modules: Iterable[str], hex_file: Path, steps: Iterable[Callable[[str], str]] = SHRINKING
) -> None:
    """Write a hex file that has these modules, and its ELF file beside it."""
    linked = "|".join(["0", *(f"bit(Module::{module})" for module in modules)])
    options = [f"-DBUILD=0x{digest()}", f"-DLINKED={linked}", f"-I{FIRMWARE}", f"-I{FIRMWARE}/avr"]
    target = [*TARGET, "-nostartfiles"]  # avr/main.cpp has the vectors
    compile_into(hex_file.parent, [*options, *sources(modules)], steps, hex_file.name, target)


def _build_to_fit(name: str, folder: Path) -> None:
    """Write an image. Luck in the search for an order is worth 100 bytes, so it may try again."""
    for seed in range(MOST_SEARCHES):
        steps = [partial(arrange, seed=seed) if step is arrange else step for step in SHRINKING]
        build_with(IMAGES[name], folder / file_of(name), steps)
        if size(folder / file_of(name)) <= budget(name):
            return


def build(folder: Path) -> None:
    """Write every image, with their description and their ELF files."""
    folder.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor(len(IMAGES)) as pool:
        list(pool.map(partial(_build_to_fit, folder=folder), IMAGES))
    version = json.loads((INTEGRATION / "manifest.json").read_text())["version"]
    images = [{"name": name, "file": file_of(name), "modules": IMAGES[name]} for name in IMAGES]
    description = {"version": f"{version}+{digest()}", "images": images}
    (folder / DESCRIPTION).write_text(json.dumps(description, indent=2) + "\n")


def ship(folder: Path) -> None:
    """Make the built images the ones that the integration installs."""
    for name in *map(file_of, IMAGES), DESCRIPTION:
        shutil.copyfile(folder / name, SHIPPED / name)


def size(hex_file: Path) -> int:
    """Return the bytes of flash that an image takes."""
    return sum(int(line[1:3], 16) for line in hex_file.read_text().split() if line[7:9] == "00")


def problems(folder: Path) -> list[str]:
    """Return why the images in a folder are not fit to ship."""
    found = []
    if not json.loads((folder / DESCRIPTION).read_text())["version"].endswith(f"+{digest()}"):
        found.append("the images are older than their sources: run scripts/image")
    for name in IMAGES:
        if (taken := size(folder / file_of(name))) > budget(name):
            found.append(f"{name} takes {taken:,} bytes, over its budget of {budget(name):,}")
    return found
