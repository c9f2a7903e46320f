"""A session with one known tracker, and the latest that it has said."""

import asyncio
import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from .errors import IncompatibleError, InvalidValueError, LinkError, TrackerError, WrongTrackerError
from .fields import Field, by_code, decode
from .frames import Frame
from .modules import ALL_MODULES, modules_by_setting
from .port import Link, Opener, Session, open_port, serial_opener
from .protocol import (
    COMMANDS,
    GREETING_FIELDS,
    PROTOCOL_VERSION,
    SETTINGS_FIELDS,
    STATUS_FIELDS,
    Greeting,
    Module,
    Result,
    Settings,
    Status,
)

SETTINGS = {field.name: field for field in SETTINGS_FIELDS}
EXPOSED_ID = next(field.id for field in STATUS_FIELDS if field.name == "exposed")
# So many of the longest fields fit in a request.
FIELDS_PER_REQUEST = 4
# A reset or another host can take the session away, though hardly this often in a row.
SESSION_ATTEMPTS = 3

type Request = tuple[str, Mapping[int, int]]


class RefusedError(TrackerError):
    """The tracker refused, and changed nothing. `field` names a value that it blames."""

    def __init__(self, result: Result, field: str | None = None) -> None:
        super().__init__(f"refused: {result}" + (f" ({field})" if field else ""))
        self.result = result
        self.field = field


class MissingModuleError(RefusedError):
    """The installed image lacks `modules`. `field` is the setting that needs one, if any does."""

    def __init__(self, modules: Iterable[Module], field: str | None = None) -> None:
        super().__init__(Result.MISSING_MODULE, field)
        self.modules = frozenset(modules)

    def __str__(self) -> str:
        needs = f", which {self.field} needs" if self.field else ""
        return f"the installed firmware lacks {' and '.join(sorted(self.modules))}{needs}"


def encode_settings(values: Mapping[str, object]) -> dict[int, int]:
    """Return settings as the wire has them, or raise InvalidValueError."""
    if unknown := sorted(values.keys() - SETTINGS.keys(), key=str):
        raise InvalidValueError("a setting", unknown[0], "one that the protocol reference lists")
    return {SETTINGS[name].id: SETTINGS[name].encode(value) for name, value in values.items()}


def _request(command: str, **values: object) -> Request:
    return command, {f.id: f.encode(values[f.name]) for f in COMMANDS[command].fields}


class Connection:
    """Talks to the tracker at a port. Given an identity, it talks to no other."""

    def __init__(self, port: str | Opener, identity: str = "") -> None:
        self._opener = serial_opener(port) if isinstance(port, str) else port
        self.identity = identity
        self.connected = False
        self.greetings = 0  # which a reset raises, once a command has been sent
        # These say nothing until it has been connected.
        self.firmware_version = ""
        self.modules = ALL_MODULES
        self.keeps_stow_promise = False  # and so tells when the panel is exposed
        self.status = Status(**decode(STATUS_FIELDS, {}))
        self.settings = Settings(**decode(SETTINGS_FIELDS, {}))
        self.configured: dict[str, Any] = {}  # what this client has last given each setting
        self.last_error = LinkError("the port is not open")
        self._link: Link | None = None
        self._lock = asyncio.Lock()
        # Reading has numbers of its own, since the tracker counts only the session's commands.
        self._session, self._reader = Session(), Session(odd=False)
        self._settings_crc: int | None = None
        self._setting_ids: set[int] = set()
        self._has_configured = False  # since the last status, so new settings are no surprise
        self._listeners: list[Callable[[], None]] = []

    def subscribe(self, listener: Callable[[], None]) -> Callable[[], None]:
        """Call the listener after each status, and when the link is lost. Return the undo."""
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    async def connect(self) -> None:
        """Open the port, check who answers, and read its status and settings."""
        await self.close()
        self.last_error.__traceback__ = None  # whose frames hold the old link, which holds it
        self._link = Link(self._take_status, self._lost)
        self._settings_crc = None
        try:
            await open_port(self._opener, self._link)
            await self.refresh()
        except BaseException:
            await self.close()
            raise
        self.connected = True
        self._notify()

    async def close(self) -> None:
        """Release the port."""
        if self._link:
            self._link.close(LinkError("the connection was closed"))
            await self._link.wait_released()

    async def refresh(self) -> Status:
        """Read the status, and the settings if they have changed."""
        async with self._lock:
            if self._settings_crc is None:
                await self._greet()
            reply = await self._read("status")
            crc = Status(**decode(STATUS_FIELDS, reply.fields)).settings_crc
            expected, self._has_configured = self._has_configured, False
            if crc != self._settings_crc:
                if self._settings_crc is not None and not expected:
                    await self._greet()  # it may be another board
                stored = await self._read("settings")
                self.settings = Settings(**decode(SETTINGS_FIELDS, stored.fields))
                self._setting_ids = set(stored.fields)
                self._settings_crc = crc
                reply = await self._read("status")  # one may have been pushed meanwhile
            # A push that came right behind the reply has been taken already, and is newer.
            if self._link and not self._link.pushed_since_reply:
                self._take_status(reply)
        return self.status

    async def read(self, command: str) -> Mapping[int, int]:
        """Return the fields of a record."""
        async with self._lock:
            return (await self._read(command)).fields

    async def command(self, command: str, **values: object) -> None:
        """Have the tracker carry out one command of the protocol."""
        with self._naming_missing({None: COMMANDS[command].module}):
            await self._transact([_request(command, **values)], COMMANDS[command].repeatable)

    async def configure(self, values: Mapping[str, object], *, lazy: bool = False) -> None:
        """Change all of these settings, or none. A lazy change may be stored later."""
        fields = list(encode_settings(values).items())
        for name, value in values.items():
            field, needs = SETTINGS[name], modules_by_setting({name: value})
            if not self.connected or field.id in self._setting_ids:
                continue
            if needs and needs[name] not in self.modules:
                raise MissingModuleError(
                    set(modules_by_setting(values).values()) - self.modules, name
                )
            # Firmware from before a module acts as its defaults say, and ignores their fields.
            if needs or not field.module:
                raise RefusedError(Result.UNKNOWN_COMMAND, name)
        stages = [
            ("stage", dict(fields[start : start + FIELDS_PER_REQUEST]))
            for start in range(0, len(fields), FIELDS_PER_REQUEST)
        ]
        with self._naming_missing(modules_by_setting(values)):
            await self._transact([_request("begin"), *stages, _request("commit", lazy=lazy)], True)
        for name, (_, number) in zip(values, fields, strict=True):
            self.configured[name] = SETTINGS[name].decode(number)
        self._has_configured = True
        await self.refresh()

    def require(self, module: Module) -> None:
        """Raise MissingModuleError unless the installed image has this."""
        if module not in self.modules:
            raise MissingModuleError([module])

    async def name(self, identity: str = "") -> None:
        """Give the board this identity, or a new one."""
        number = int(identity, 16) if identity else 1 + secrets.randbelow(2**32 - 1)
        await self.command("name", identity=number)
        self.identity = f"{number:08x}"

    @contextmanager
    def _naming_missing(self, needs: Mapping[Any, str | None]) -> Iterator[None]:
        """Add all that the image lacks for a request, where the tracker names only one setting."""
        try:
            yield
        except RefusedError as error:
            if error.result is not Result.MISSING_MODULE:
                raise
            # Only a stepper is a default that needs something.
            missing = {Module(m) for m in needs.values() if m} - self.modules or {Module.STEPPERS}
            raise MissingModuleError(missing, error.field) from None

    async def _transact(self, requests: list[Request], repeatable: bool) -> None:
        async with self._lock:
            for _ in range(SESSION_ATTEMPTS):
                for command, fields in requests:
                    request = self._session.request(COMMANDS[command].code, fields)
                    reply, repeated = await self._exchange(request)
                    if (result := by_code(Result, reply.code)) is Result.NO_SESSION:
                        break
                    if result is not Result.OK:
                        raise RefusedError(result, _culprit(command, reply))
                else:
                    return
                await self._greet()
                if repeated and not repeatable:
                    break
        raise LinkError("the tracker was reset, or taken by another host, during the command")

    async def _greet(self) -> None:
        self.greetings += 1
        for _ in range(SESSION_ATTEMPTS):
            self._session.renew()
            reply, _ = await self._exchange(self._session.request(COMMANDS["hello"].code, {}))
            # The tracker refuses a number that it still has from an earlier host.
            if by_code(Result, reply.code) is not Result.NO_SESSION:
                break
        greeting = Greeting(**decode(GREETING_FIELDS, reply.fields))
        found = f"{greeting.identity:08x}" if greeting.identity else ""
        error: LinkError
        if greeting.protocol != PROTOCOL_VERSION:
            error = IncompatibleError(
                f"the tracker speaks protocol {greeting.protocol}, not {PROTOCOL_VERSION}"
            )
        elif self.identity and found != self.identity:
            error = WrongTrackerError(self.identity, found)
        else:
            self.identity, self.modules = found, greeting.modules
            number = greeting.firmware
            release = f"{number // 10_000}.{number // 100 % 100}.{number % 100}"
            self.firmware_version = f"{release}+{greeting.build:08x}"
            return
        if self._link:
            self._link.close(error)
        raise error

    async def _read(self, command: str) -> Frame:
        reply, _ = await self._exchange(self._reader.request(COMMANDS[command].code, {}))
        if (result := by_code(Result, reply.code)) is not Result.OK:
            raise RefusedError(result)
        return reply

    async def _exchange(self, request: Frame) -> tuple[Frame, bool]:
        if not self._link:
            raise LinkError("the port is not open")
        return await self._link.exchange(request)

    def _take_status(self, frame: Frame) -> None:
        if frame.code or self._settings_crc is None:
            return  # a push of a newer kind, or from a board not yet known to be ours
        self.status = Status(**decode(STATUS_FIELDS, frame.fields))
        self.keeps_stow_promise = EXPOSED_ID in frame.fields
        if self.connected:
            self._notify()

    def _lost(self, error: LinkError) -> None:
        self.last_error = error
        if self.connected:
            self.connected = False
            self._notify()

    def _notify(self) -> None:
        for listener in list(self._listeners):
            listener()


def _culprit(command: str, reply: Frame) -> str | None:
    fields: tuple[Field, ...] = COMMANDS[command].fields
    if command in ("stage", "commit"):
        fields = SETTINGS_FIELDS
    return next((field.name for field in fields if field.id == reply.fields.get(1)), None)
