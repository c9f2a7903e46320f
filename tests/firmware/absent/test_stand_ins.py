"""Some stand-ins are in no shipped image, so no other build shows that they are stale."""

import pytest

from firmware.tools.image import build_with, size
from firmware.tools.modules import IMAGES, MODULES

IN_EVERY_IMAGE = [module for module in MODULES if all(module in has for has in IMAGES.values())]


@pytest.mark.parametrize("left_out", IN_EVERY_IMAGE)
def test_an_image_links_without_a_module_that_every_shipped_one_has(left_out, tmp_path):
    build_with(set(IN_EVERY_IMAGE) - {left_out}, tmp_path / "built.hex", steps=())
    assert size(tmp_path / "built.hex") > 0
