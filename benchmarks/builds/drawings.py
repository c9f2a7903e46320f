"""Writes the manual's drawings, with the code that draws the wizard's."""

from pathlib import Path

from custom_components.sun_tracker import pictures
from custom_components.sun_tracker.tracker import Mount, Part

from .catalogue import BUILDS, DOCS


def files() -> dict[Path, str]:
    """Return what each file should hold."""
    drawn = {f"wiring-{name}": pictures.wiring(build.parts) for name, build in BUILDS.items()}
    drawn["turntable"] = pictures.mount("azimuth_elevation")
    drawn["switches"] = pictures.switches()
    drawn["mounts"] = pictures.mounts()
    drawn["direction"] = pictures.direction(Mount.SINGLE_AXIS, Part.PRIMARY)
    drawn["actuator-lengths"] = pictures.actuator_lengths()
    return {DOCS / f"images/{name}.svg": picture.svg for name, picture in drawn.items()}


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")
