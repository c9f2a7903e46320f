#include "storage/settings.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "base/board.h"
#include "base/fields.h"
#include "base/modules.h"
#include "base/pin_use.h"
#include "maths/crc.h"
#include "storage/journal.h"

uint32_t configuration::identity;
bool configuration::needs_homing;
uint8_t configuration::culprit;
Site configuration::stored_site;

namespace {

constexpr uint16_t MOST_STEPS_PER_S = 25000;
// Both axes' step interrupts together must leave the processor a fifth of its time.
constexpr uint8_t STEP_OVERHEAD_US = 6;
constexpr uint32_t MOST_STEPPING_US_PER_S = 400000;
constexpr int16_t LEAST_RANGE_MV = 500;
// Lazy commits leave this much of the allowance to the others.
constexpr int8_t RESERVE = allowance::SETTINGS_FULL - 8 * allowance::SETTINGS_COST;

Journal journal = eeprom_map::SETTINGS, identity_journal = eeprom_map::IDENTITY;
static_assert(sizeof(Settings) + Journal::OVERHEAD <= eeprom_map::SETTINGS.slot_size, "no room");

Settings draft;
Flag<flags::DRAFTING> drafting;
bool unstored, drifted;

void announce() { status.settings_crc = crc_of(&settings, sizeof settings); }

OUT_OF_LINE uint8_t contradiction(uint8_t i) {
    const int16_t low = draft.min_deg[i], high = draft.max_deg[i], home = draft.home_deg[i];
    if (low >= high)
        return uint8_t(Setting::min_deg) + i;
    if (low <= home && home <= high)
        return uint8_t(Setting::home_deg) + i;
    const uint32_t rate = configuration::top_rate(draft, i);
    const bool stepper = draft.motor[i] == Motor::stepper;
    if (stepper
            ? rate < board::LEAST_STEP_RATE || rate > MOST_STEPS_PER_S ||
                  rate * uint8_t(draft.step_pulse_us + STEP_OVERHEAD_US) > MOST_STEPPING_US_PER_S
            : rate < configuration::LEAST_DC_RATE || rate > configuration::MOST_DC_RATE)
        return uint8_t(Setting::speed_dps) + i;
    // A vehicle's own tilt would pass for the axis's.
    if (draft.tilt_feedback[i] && (stepper || draft.mobile || !(i || leans(draft))))
        return uint8_t(Setting::tilt_feedback) + i;
    const int16_t a = draft.base_arm_mm[i], b = draft.panel_arm_mm[i];
    const int16_t shortest = draft.retracted_mm[i];
    if (draft.actuator[i] && stepper)
        return uint8_t(Setting::actuator) + i;
    if (shortest <= abs(a - b) || shortest + int16_t(draft.stroke_mm[i]) >= a + b)
        return uint8_t(Setting::retracted_mm) + i;
    const bool sensed = pin_use::of_axis(i, draft) != pin_use::NO_PIN;
    if (modules::have(Module::timed_drives) &&
        (draft.timed[i] ? stepper || draft.tilt_feedback[i] || !(sensed || draft.actuator[i])
                        : sensed))
        return uint8_t(Setting::timed) + i;
    if (!modules::have(Module::analog_inputs))
        return 0;
    // From here on it is the pin that has this number.
    const PinUse use = draft.use[i];
    if ((draft.use[0] == draft.use[1] && use != PinUse::nothing) ||
        (draft.keys && pin_use::find(PinUse::keys, draft) == pin_use::NO_PIN))
        return uint8_t(Setting::use) + i;
    // A potentiometer may read less at its far end, but an anemometer may not.
    const int16_t range_mv = draft.to_v[i] - draft.from_v[i];
    if (range_mv < LEAST_RANGE_MV && (range_mv > -LEAST_RANGE_MV || use == PinUse::anemometer))
        return uint8_t(Setting::to_v) + i;
    return 0;
}

// A motor and a pin need a module by their value.
bool lacks_module(uint8_t id, uint8_t value) {
    if (uint8_t(id - uint8_t(Setting::motor)) < AXES &&
        !(Motor(value) == Motor::stepper ? modules::have(Module::steppers)
                                         : modules::have(Module::dc_drives)))
        return true;
    const bool potentiometer =
        modules::have(Module::analog_inputs) && !modules::have(Module::potentiometers) &&
        uint8_t(id - uint8_t(Setting::use)) < 2 && PinUse(value) >= PinUse::primary_potentiometer;
    return potentiometer || setting_needs(id, ~modules::linked());
}

OUT_OF_LINE void note_stored() {
    unstored = drifted = false;
    configuration::stored_site = site_of(settings);
}

void store() {
    allowance::settings -= allowance::SETTINGS_COST;
    note_stored();
    journal.store(&settings, sizeof settings);
}

} // namespace

OUT_OF_LINE uint32_t configuration::top_rate(const Settings &of, uint8_t axis) {
    return of.steps_per_turn[axis] / 10 * of.speed_dps[axis] / 3600;
}

bool configuration::load() {
    identity_journal.load(&identity, sizeof identity);
    fields::set_defaults(settings);
    const bool sound = journal.load(&settings, sizeof settings) || !journal.used();
    note_stored();
    announce();
    return sound;
}

void configuration::name(uint32_t new_identity) {
    identity = new_identity;
    identity_journal.store(&identity, sizeof identity);
}

void configuration::begin() {
    draft = settings;
    drafting = true;
    needs_homing = false;
}

void configuration::abandon() { drafting = false; }

Result configuration::stage(uint8_t id, uint32_t value) {
    if (!drafting)
        return Result::out_of_order;
    auto *field = reinterpret_cast<uint8_t *>(&draft);
    const uint8_t *limits = fields::SETTING_LIMITS;
    for (uint8_t i = 0, its_limits = 0, shape;
         (shape = rom_byte(SETTINGS_LAYOUT + i)) != fields::END; ++i) {
        if (!(shape & fields::SAME_LIMITS))
            its_limits = rom_byte(limits++);
        const uint8_t size = shape & fields::SIZE;
        if (uint8_t(i + 1) == id) {
            if (!fields::within(its_limits, value)) {
                abandon();
                return Result::out_of_range;
            }
            // One whose module is missing may stay as it is, or be switched off.
            if (memcmp(field, &value, size)) {
                if (lacks_module(id, value) && (value || !(shape & fields::ZERO))) {
                    abandon();
                    return Result::missing_module;
                }
                if (shape & fields::REHOME)
                    needs_homing = true;
                memcpy(field, &value, size);
            }
        }
        field += size;
    }
    return Result::ok;
}

uint32_t configuration::value(uint8_t id) {
    auto *field = reinterpret_cast<const uint8_t *>(&settings);
    const uint8_t *shape = SETTINGS_LAYOUT;
    while (--id)
        field += rom_byte(shape++) & fields::SIZE;
    return fields::value(field, rom_byte(shape));
}

Result configuration::commit(bool lazy) {
    if (!drafting)
        return Result::out_of_order;
    abandon();
    if ((culprit = contradiction(PRIMARY)) || (culprit = contradiction(SECONDARY)))
        return Result::contradiction;
    if (!drifted && !memcmp(&draft, &settings, sizeof draft))
        return Result::ok;
    if (!lazy && allowance::settings < allowance::SETTINGS_COST)
        return Result::too_often;
    settings = draft;
    announce();
    unstored = true;
    if (!lazy)
        store();
    return Result::ok;
}

void configuration::take_site(const Site &site, bool keep) {
    site_of(settings) = site;
    announce();
    drifted = true;
    if (keep)
        unstored = true;
}

void configuration::take_base_angle(uint8_t index, uint16_t hundredths) {
    auto *angles = reinterpret_cast<uint8_t *>(&settings) + offsetof(Settings, base_heading);
    memcpy(angles + 2 * index, &hundredths, sizeof hundredths);
    announce();
    drifted = true;
}

void configuration::store_pending() {
    if (unstored && allowance::settings > RESERVE)
        store();
}
