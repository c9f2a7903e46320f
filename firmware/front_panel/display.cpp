#include "front_panel/display.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#include "base/modules.h"
#include "base/records.h"
#include "control/outlook.h"
#include "drivers/lcd.h"
#include "port.h"
#include "sensing/timekeeper.h"

namespace {

// The modes, then the park reasons, in nine characters.
WORDS(MODES, "STOPPED\0no set-up\0FAULT\0 \0homing\0calibrate\0preview\0manual\0night\0"
             "tracking\0road park\0wind park\0hail park\0snow park\0wash park\0parked");
constexpr uint8_t BEFORE_PARKS = uint8_t(Mode::tracking);
WORDS(FAULTS, " \0Memory corrupt\0Switch stuck\0Homing time-out\0Limit hit\0Slipped\0"
              "I2C stuck\0Clock invalid\0Watchdog\0No wind pulses\0Stalled\0Wrong way\0"
              "Tilt unknown\0Weak supply\0Pot wire");

// The status is packed, so its pairs of angles are reached by their offsets.
OUT_OF_LINE void direction(char letter, uint8_t offset) {
    char before = letter;
    for (uint8_t digits = 3; digits > 1; --digits, offset += sizeof(float), before = '+') {
        float degrees;
        memcpy(&degrees, reinterpret_cast<const uint8_t *>(&status) + offset, sizeof degrees);
        if (!isnan(degrees))
            display::number(before, lroundf(degrees), digits);
    }
}

} // namespace

OUT_OF_LINE void display::word(const uint8_t *list, uint8_t index) {
    for (uint8_t left = index + 1; left;) {
        const uint8_t letter = rom_byte(list++);
        if (left == 1)
            lcd::put(letter & ~words::LAST);
        if (letter & words::LAST)
            --left;
    }
    lcd::end_line();
}

OUT_OF_LINE void display::number(char before, int32_t value, uint8_t digits, uint8_t decimals) {
    uint32_t size = value;
    if (value < 0) {
        size = -size;
        before = '-';
    }
    if (digits == 1)
        lcd::put(before);
    else
        number(before, size / 10, digits - 1, decimals - 1);
    if (decimals == 1)
        lcd::put('.');
    lcd::put('0' + size % 10);
}

OUT_OF_LINE int32_t display::offset_s() {
    int16_t minutes = settings.utc_offset_min;
    if (settings.daylight_saving)
        minutes += 60;
    return int32_t(minutes) * 60;
}

OUT_OF_LINE void display::local_time(calendar::Date &date) {
    const uint32_t now = timekeeper::now();
    calendar::from_unix(date, (now < calendar::EARLIEST ? calendar::EARLIEST : now) + offset_s());
}

void display::status_page() {
    outlook::update();
    if (timekeeper::valid()) {
        calendar::Date date;
        local_time(date);
        number(' ', date[calendar::HOUR], 2);
        number(':', date[calendar::MINUTE], 2);
    }
    lcd::put(' ');
    uint8_t parked = BEFORE_PARKS + uint8_t(status.park_reason);
    if (modules::have(Module::mirror) && !status.parks) // for a target that is out of reach
        parked += uint8_t(ParkReason::manual);
    word(MODES.letters, status.mode == Mode::parked ? parked : uint8_t(status.mode));
    lcd::move_to(lcd::BOTTOM);
    // A fault and the angles take turns.
    if (status.fault != Fault::none && uint8_t(timekeeper::now()) & 6)
        return word(FAULTS.letters, uint8_t(status.fault));
    direction('S', offsetof(Status, sun_azimuth));
    lcd::put(' ');
    direction('P', offsetof(Status, panel_azimuth));
}
