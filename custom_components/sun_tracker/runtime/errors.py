"""Turns the library's errors into translated ones that name the cause."""

from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager

from homeassistant.core import Context, HomeAssistant
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError, Unauthorized

from ..const import DOMAIN
from ..tracker import (
    CalibrationError,
    ExposedError,
    FlashError,
    InvalidValueError,
    LinkError,
    MissingModuleError,
    Mode,
    OvertakenError,
    RefusedError,
    Result,
    Status,
    Tracker,
)
from ..tracker.readings import rests_out_of_reach
from .coordinator import SunTrackerConfigEntry
from .translated_text import detail, message, parts_in_words, state_in_words

# The results that a user can cause. Each is the key of its message.
EXPLAINED = {
    Result.STOPPED,
    Result.UNCONFIGURED,
    Result.FAULT,
    Result.PARKED,
    Result.HOMING,
    Result.UNREACHABLE,
    Result.EMERGENCY,
    Result.WINDY,
    Result.TOO_OFTEN,
    Result.UNDER_WAY,
}
LONGEST_QUOTE = 100
NOT_LOADED = "the integration is not loaded"
HOLDING_MODES = (Mode.STOPPED, Mode.UNCONFIGURED, Mode.FAULT, Mode.PARKED)


def invalid(key: str, **placeholders: object) -> ServiceValidationError:
    """Return the error for a call that cannot be right."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value) for name, value in placeholders.items()},
    )


def failed(key: str, **placeholders: object) -> HomeAssistantError:
    """Return the error for a call that could not be carried out."""
    if "error" in placeholders:
        placeholders["error"] = detail(placeholders["error"])
    return HomeAssistantError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value) for name, value in placeholders.items()},
    )


def _holder(status: Status) -> dict[str, str]:
    return {
        "reason": state_in_words("park_reason", status.park_reason),
        "fault": state_in_words("fault", status.fault),
    }


def not_served(name: str, error: MissingModuleError) -> ServiceValidationError:
    """Return the error for a setting or an action that needs another image."""
    parts = parts_in_words(error.modules)
    if error.field:
        return invalid("setting_not_served", name=name, parts=parts, field=error.field)
    return invalid("action_not_served", name=name, parts=parts)


@contextmanager
def translating(name: str, tracker: Tracker) -> Iterator[None]:
    """Translate what a tracker raises."""
    try:
        yield
    except InvalidValueError as error:
        value = str(error.value)[:LONGEST_QUOTE]
        raise invalid(
            "invalid_value", field=error.name, value=value, allowed=detail(error.allowed)
        ) from error
    except MissingModuleError as error:
        raise not_served(name, error) from error
    except RefusedError as error:
        if error.result is Result.CONTRADICTION:
            raise invalid(f"contradiction_{error.field}") from error
        if error.result not in EXPLAINED:
            raise failed("refused", name=name, error=error) from error
        if error.result is Result.PARKED and rests_out_of_reach(tracker.status):
            raise invalid("out_of_reach", name=name) from error
        raise invalid(error.result, name=name, **_holder(tracker.status)) from error
    except ExposedError as error:
        raise failed("exposed", name=name, advice=message(f"exposed_{error.cause}")) from error
    except OvertakenError as error:
        if rests_out_of_reach(error.status):
            raise failed("out_of_reach", name=name) from error
        key = error.status.mode if error.status.mode in HOLDING_MODES else "overtaken"
        raise failed(key, name=name, **_holder(error.status)) from error
    except CalibrationError as error:
        raise failed(error.cause, name=name, error=error) from error
    except FlashError as error:
        raise failed(f"flash_{error.cause}", name=name, error=error) from error
    except LinkError as error:
        raise failed("link_lost", name=name, error=error) from error


def offline(entry: SunTrackerConfigEntry) -> HomeAssistantError:
    """Return the error for a tracker that cannot be reached."""
    if hasattr(entry, "runtime_data"):
        return failed("offline", name=entry.title, error=entry.runtime_data.tracker.last_error)
    why = (entry.error_reason_translation_placeholders or {}).get("error")
    return failed("offline", name=entry.title, error=why or entry.reason or NOT_LOADED)


@asynccontextmanager
async def commanding(entry: SunTrackerConfigEntry) -> AsyncIterator[Tracker]:
    """Yield the entry's tracker if it is online, and translate what it raises."""
    if not hasattr(entry, "runtime_data") or not entry.runtime_data.tracker.connected:
        raise offline(entry)
    tracker = entry.runtime_data.tracker
    with translating(entry.title, tracker):
        yield tracker


async def require_admin(hass: HomeAssistant, context: Context | None) -> None:
    """Refuse a user who is no administrator. Automations have no user, and pass."""
    if context and context.user_id:
        user = await hass.auth.async_get_user(context.user_id)
        if not user or not user.is_admin:
            raise Unauthorized(context=context)
