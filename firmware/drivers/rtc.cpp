// One driver serves both chips. Registers 0x0E and 0x0F are control and status on the DS3231, and
// battery-backed RAM on the DS1307, where what is written there does no harm and reads back.
#include "drivers/rtc.h"

#include "drivers/i2c.h"
#include "maths/calendar.h"

namespace {

constexpr uint8_t CHIP = 0x68, CONTROL = 14, STATUS = 15;
constexpr uint8_t RUN_ON_BATTERY = 0x1C, WAS_STOPPED = 0x80;

} // namespace

uint32_t rtc::read() {
    uint8_t r[STATUS + 1];
    if (!i2c::read(CHIP, 0, r, sizeof r) || r[STATUS] & WAS_STOPPED)
        return 0;
    // The DS1307's halt bit, the 12-hour bit and the century bit each put a part out of range.
    for (uint8_t i = 0; i < sizeof(calendar::Date); ++i) {
        const uint8_t ones = r[i] & 0x0F;
        if (ones > 9)
            return 0;
        r[i] = (r[i] >> 4) * 10 + ones;
    }
    const uint32_t time = calendar::to_unix(r);
    return time < calendar::EARLIEST ? 0 : time;
}

void rtc::write(uint32_t time) {
    calendar::Date date;
    calendar::from_unix(date, time);
    for (uint8_t &value : date)
        value += uint8_t(value * 103 >> 10) * 6; // its tens, with no routine for dividing
    if (i2c::write(CHIP, 0, date, sizeof date)) {
        i2c::write(CHIP, CONTROL, RUN_ON_BATTERY);
        i2c::write(CHIP, STATUS, 0);
    }
}
