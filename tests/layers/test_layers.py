"""The tree keeps to the layers of docs/architecture.md."""

import pytest

from simulator.engine import ROOT
from tests.layers.dependencies import (
    against_the_layers,
    crowded,
    cycles,
    dependencies,
    out_of_bounds,
)

INTEGRATION = "custom_components/sun_tracker"
LIBRARY = f"{INTEGRATION}/tracker"
# From the top. Names that share a layer do not use each other. `*` is all that is not named, and
# these may use each other, as may the modules of a folder that is not listed.
LAYERS = {
    "": "tests > scripts benchmarks > simulator protocol > firmware custom_components",
    INTEGRATION: "* > flows card > automation > feeds > runtime pictures > const > tracker",
    LIBRARY: """
        __init__ > commissioning > bearings energy flashing keep_alive backup preview mirror
        > client > * > errors > link > aliases
    """,
    "firmware": """
        avr > loop absent > link front_panel > control > motion sensing > mount > storage drivers
        > maths > base
    """,
}
# Modules, and what they do not use.
BOUNDS = {
    f"{LIBRARY}/": "homeassistant",
    "firmware/(?!avr/)": "(avr|util)/|pins.h",
}
MOST_MODULES = 22


@pytest.fixture(scope="module")
def pairs():
    return dependencies(ROOT)


def test_every_import_and_include_goes_down_the_layers(pairs):
    assert against_the_layers(pairs, LAYERS) == []


def test_nothing_forms_a_cycle(pairs):
    """But for the folders of tests, which borrow each other's helpers."""
    assert cycles({pair for pair in pairs if pair[0].parts[0] != "tests"}) == []


def test_the_library_knows_no_home_assistant_and_only_avr_knows_the_chip(pairs):
    assert out_of_bounds(pairs, BOUNDS) == []


def test_a_folder_can_be_taken_in_at_a_glance():
    assert crowded(ROOT, MOST_MODULES) == {}


SOUND = {
    f"{INTEGRATION}/sensor.py": "from .runtime import store",
    f"{INTEGRATION}/runtime/store.py": "from ..tracker import Tracker",
    f"{INTEGRATION}/flows/forms.py": "",
    f"{INTEGRATION}/card/feed.py": "",
    f"{LIBRARY}/__init__.py": "from .client import Tracker",
    f"{LIBRARY}/client.py": "from .link.port import Port",
    f"{LIBRARY}/link/port.py": "from . import frames",
    f"{LIBRARY}/link/frames.py": "import asyncio",
    "simulator/rig.py": "import tracker.client",
    "firmware/control/aim.h": '#include "maths/sun.h"',
    "firmware/maths/sun.h": "",
    "firmware/maths/sun.cpp": '#include "sun.h"\n#include "maths/vector.h"',
    "firmware/maths/vector.h": "#include <math.h>",
}


@pytest.mark.parametrize(
    ("file", "line", "complaint"),
    [
        (f"{INTEGRATION}/runtime/store.py", "from ..flows.forms import x", "not in a layer under"),
        (f"{INTEGRATION}/runtime/store.py", "def f():\n from .. import sensor", "not in a layer"),
        (f"{INTEGRATION}/card/feed.py", "from ..flows import forms", "not in a layer under"),
        (f"{INTEGRATION}/card/feed.py", "import simulator.rig", "not in a layer under"),
        (f"{LIBRARY}/link/frames.py", "import tracker.client", "not in a layer under"),
        (f"{LIBRARY}/client.py", "from . import Tracker", "not in a layer under"),
        (f"{LIBRARY}/link/frames.py", "if TYPE_CHECKING:\n from .port import Port", "port uses"),
        (f"{LIBRARY}/client.py", "from homeassistant.core import x", "uses homeassistant"),
        ("firmware/maths/sun.cpp", '#include "control/aim.h"', "not in a layer under"),
        ("firmware/maths/sun.cpp", '#include "../control/aim.h"', "not in a layer under"),
        ("firmware/maths/vector.cpp", '#include "maths/sun.h"', "vector uses sun"),
        ("firmware/control/aim.h", "#include <avr/io.h>", "uses avr/io.h"),
        ("firmware/extras/new.cpp", '#include "maths/sun.h"', "extras is in no layer"),
        ("simulator/more.py", "", "simulator"),
    ],
)
def test_a_breach_is_found(tmp_path, file, line, complaint):
    def complaints(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text + "\n")
        pairs = dependencies(tmp_path)
        found = against_the_layers(pairs, LAYERS) + cycles(pairs) + out_of_bounds(pairs, BOUNDS)
        return "\n".join([*found, *crowded(tmp_path, MOST_MODULES)])

    (tmp_path / "tracker").symlink_to(LIBRARY)
    assert complaints(SOUND | {f"simulator/part{n}.py": "" for n in range(MOST_MODULES - 1)}) == ""
    assert complaint in complaints({file: f"{SOUND.get(file, '')}\n{line}"})
