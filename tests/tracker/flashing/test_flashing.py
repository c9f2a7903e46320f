import asyncio
from dataclasses import replace
from datetime import timedelta

import pytest

from benchmarks import update_cuts
from benchmarks.update_cuts import update
from simulator.engine import BOOTLOADERS
from simulator.machine import Machine
from simulator.rig import Rig
from simulator.server import HOST, Server
from simulator.wire import join
from tests.helpers import FLAT, MORNING, SITE, loader_file, on_the_sun, power_cycle, refused
from tracker import FlashError, Mode, ParkReason, Result
from tracker.flashing import flasher
from tracker.flashing.bootloader import Bootloader
from tracker.flashing.flasher import Flasher
from tracker.flashing.image import Image
from tracker.flashing.updater import Updater

IMAGE = Image.load()
SHORT = replace(IMAGE, data=IMAGE.data[:2048])


@pytest.fixture(params=BOOTLOADERS)
def loader(request):
    return loader_file(request.param)


@pytest.fixture
def erased(loader):
    with Rig(Machine("avr", MORNING, SITE, bootloader=loader, image=None)) as rig:
        yield rig


def install(rig, image=IMAGE, progress=lambda part: None):
    rig.loop.run_until_complete(Flasher(rig.bridge.open).install(image, progress))


def failure(rig, image=IMAGE):
    before = rig.engine.flash()
    with pytest.raises(FlashError) as caught:
        install(rig, image)
    assert rig.engine.flash() == before
    return caught.value.cause


def test_it_finds_the_baud_and_leaves_the_bridge_as_it_was(erased):
    parts = []
    install(erased, progress=parts.append)
    assert erased.engine.flash().startswith(IMAGE.data)
    assert (parts == sorted(parts), parts[-1], erased.bridge.baud) == (True, 1, 115_200)
    erased.status()
    assert erased.tracker.firmware_version == IMAGE.version


@pytest.mark.parametrize("lacking", ["answers_telnet", "clears_telnet_baud"])
def test_an_esp_link_whose_telnet_cannot_set_the_baud_is_set_over_the_web(lacking):
    loader = loader_file("atmegaboot")
    with Rig(Machine("avr", MORNING, SITE, bootloader=loader, image=None)) as rig:
        setattr(rig.bridge, lacking, False)
        assert (failure(rig), rig.bridge.baud) == ("no_bootloader_at_bridge", 115_200)
        rig.loop.run_until_complete(Flasher(rig.bridge.open, rig.bridge.open_web).install(SHORT))
        assert (rig.engine.flash().startswith(SHORT.data), rig.bridge.baud) == (True, 115_200)


async def test_the_web_server_is_sought_on_the_bridges_own_host(monkeypatch):
    async with Server(Machine("native", MORNING, SITE)) as server:
        server.bridge.clears_telnet_baud = False
        loop = asyncio.get_running_loop()
        async with await loop.create_server(server.bridge.accept_web, HOST) as web:
            monkeypatch.setattr(flasher, "WEB_PORT", web.sockets[0].getsockname()[1])
            assert await Flasher(server.url)._set_bridge(57_600)
        assert server.bridge.baud == 57_600


def test_another_web_server_is_only_read_from():
    heard = []

    class Other(asyncio.Protocol):
        def connection_made(self, transport):
            self.transport = transport

        def data_received(self, data):
            heard.append(data.split()[0])
            self.transport.write(b'HTTP/1.0 200 OK\r\n\r\n{"hello": 1}')

    async def web(client):
        join(client, Other())

    with Rig(Machine("native", MORNING, SITE)) as rig:
        rig.bridge.answers_telnet = False
        assert not rig.loop.run_until_complete(Flasher(rig.bridge.open, web)._set_bridge(57_600))
    assert heard == [b"GET"]


@pytest.mark.parametrize("stalls", [flasher.MOST_RESTARTS, flasher.MOST_RESTARTS + 1])
def test_a_few_stalls_of_the_network_do_not_end_an_install(erased, monkeypatch, stalls):
    write, left = Bootloader.write, [stalls]

    async def stalling(self, address, page):
        if address == 0x400 and left[0]:
            left[0] -= 1
            await asyncio.sleep(3)
        await write(self, address, page)

    monkeypatch.setattr(Bootloader, "write", stalling)
    if stalls > flasher.MOST_RESTARTS:
        with pytest.raises(FlashError, match="stopped answering"):
            install(erased, SHORT)
        assert erased.engine.flash().startswith(flasher.STANDSTILL)
    else:
        install(erased, SHORT)
        assert erased.engine.flash().startswith(SHORT.data)
    assert (left, erased.bridge.baud) == ([0], 115_200)


def test_an_image_that_would_reach_the_bootloader_is_refused(erased):
    assert failure(erased, replace(IMAGE, data=bytes(30_721))) == "too_large"


def test_another_processor_is_refused(erased, monkeypatch):
    monkeypatch.setattr(flasher, "SIGNATURES", (b"\x1e\x94\x06",))
    assert failure(erased) == "wrong_chip"


def test_an_lgt8f328p_is_named_before_its_bootloader_is_overwritten(erased, monkeypatch):
    read = Bootloader.read

    async def with_its_last_word(self, address):
        page = await read(self, address)
        return page[:-2] + b"\x00\x05" if address + len(page) == 0x7800 else page

    async def five(self):
        return b"\x00\x05"

    monkeypatch.setattr(Bootloader, "read", with_its_last_word)
    install(
        erased, tiny := replace(IMAGE, data=IMAGE.data[:128])
    )  # a Nano's old program may end so too
    monkeypatch.setattr(Bootloader, "version", five)
    with pytest.raises(FlashError, match="LGT8F328P"):
        install(erased, replace(IMAGE, data=bytes(128)))
    assert erased.engine.flash().startswith(tiny.data)


def test_an_image_that_reads_back_wrong_is_never_started(erased, monkeypatch):
    write = Bootloader.write

    def spoiling(self, address, page):
        return write(self, address, page[::-1] if address == 0x400 else page)

    monkeypatch.setattr(Bootloader, "write", spoiling)
    with pytest.raises(FlashError, match="reads back wrong at 0x0400"):
        install(erased)
    assert erased.engine.flash().startswith(flasher.STANDSTILL)


def test_a_bridge_with_no_reset_line_is_named(make_rig, loader):
    rig = make_rig("avr", bootloader=loader, run_s=3)
    rig.bridge.reset_line = False
    assert failure(rig) == "no_reset"


def test_so_is_the_doubt_of_it_when_the_board_is_blank():
    with Rig(Machine("avr", MORNING, SITE, bootloader=loader_file("optiboot"), image=None)) as rig:
        rig.bridge.reset_line = False
        assert failure(rig) == "no_bootloader_at_bridge"


def test_an_update_lies_flat_meanwhile_and_keeps_settings_and_parks(make_rig, loader):
    rig = make_rig("avr", bootloader=loader, run_s=40, period_s=77)
    rig.do(rig.tracker.park(ParkReason.SNOW))
    settings, elevations = rig.tracker.settings, []

    def watch(data):
        if data.startswith(b"d\x00\x80F"):
            elevations.append(rig.machine.truth().elevation)

    rig.wire.taps.append(watch)
    rig.do(update(rig, IMAGE))
    assert len(elevations) > 100
    assert all(elevation == FLAT for elevation in elevations)
    assert (rig.status().parks, rig.tracker.settings) == ({ParkReason.SNOW}, settings)
    rig.do(rig.tracker.resume([ParkReason.SNOW], wait=True))
    assert on_the_sun(rig)


@pytest.mark.parametrize("storm", ["measured", "parked", "rising", "parked meanwhile"])
def test_an_update_is_refused_in_high_wind_and_the_park_stands(rig, storm):
    async def storm_comes():
        if storm in ("measured", "rising"):
            rig.machine.change(wind_ms=20)
        else:
            await rig.tracker.park(ParkReason.WIND, timedelta(minutes=20))

    rig.status()
    if storm in ("measured", "parked"):
        rig.do(storm_comes())
        rig.run(1)
    else:
        rig.loop.call_later(1, lambda: rig.loop.create_task(storm_comes()))
    with pytest.raises(FlashError, match="wind"):
        rig.do(update(rig, IMAGE))
    rig.run(5)
    assert rig.status().park_reason is ParkReason.WIND


@pytest.mark.parametrize("wind_ms", [2, 20, None])
def test_an_update_just_after_power_up_goes_by_the_first_wind_report(make_rig, wind_ms):
    rig = make_rig("native", run_s=20, remote_wind_required=True)
    assert rig.status().park_reason is ParkReason.WIND
    if wind_ms:
        rig.loop.call_later(3, lambda: rig.loop.create_task(rig.tracker.report_wind(wind_ms)))
    updater = Updater(rig.tracker, flasher.Flasher(rig.bridge.open))
    if wind_ms != 2:
        with pytest.raises(FlashError, match="wind"):
            rig.do(updater.secure())
        return
    rig.do(updater.secure())
    power_cycle(rig)  # which is how a new image may see its start
    rig.run(2)
    rig.do(updater.release())
    assert rig.status().park_reason is ParkReason.WIND
    rig.do(rig.tracker.report_wind(wind_ms))
    rig.run(2)
    assert rig.status().parks == set()


def test_an_update_is_refused_while_stopped(rig):
    rig.do(rig.tracker.stop())
    with refused(Result.STOPPED):
        rig.do(update(rig, IMAGE))
    assert (rig.status().mode, rig.status().parks) == (Mode.STOPPED, set())


@pytest.mark.parametrize("name", BOOTLOADERS)
def test_an_update_that_is_cut_short_can_be_run_again(name, old_image):
    loader_file(name)
    tally = update_cuts.run(name, old_image, 2)  # one of the link, and one of the power
    assert (tally.failures, tally.left_silent > 0) == ([], True)
