"""The repairs about what a tracker is told: by its clocks, receiver, meter and sensors."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN

CLOCK_KEYS = "clock_disagrees", "clock_disagrees_with_gps", "host_clock_wrong"
FIXABLE = *CLOCK_KEYS, "negative_production"
GEARING_KEYS = tuple(
    f"{a}_{k}" for a in ("primary", "secondary") for k in ("gear_ratio", "lengths")
)
KEYS = *FIXABLE, *GEARING_KEYS, "magnetic_model_ended", "gps_garbled"


@callback
def show_issue(
    hass: HomeAssistant, entry: ConfigEntry, key: str, wanted: bool, **placeholders: str
) -> None:
    """Raise a repair, or withdraw it."""
    issue_id = f"sources_{entry.entry_id}_{key}"
    if not wanted:
        ir.async_delete_issue(hass, DOMAIN, issue_id)
        return
    ir.async_create_issue(
        hass,
        DOMAIN,
        issue_id,
        data={"entry_id": entry.entry_id, "source": key},
        is_fixable=key in FIXABLE,
        severity=ir.IssueSeverity.ERROR if key in CLOCK_KEYS else ir.IssueSeverity.WARNING,
        translation_key=key,
        translation_placeholders={"name": entry.title, **placeholders},
    )


@callback
def remove_source_issues(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Withdraw them all."""
    for key in KEYS:
        show_issue(hass, entry, key, False)
