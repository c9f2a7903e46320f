#include "maths/calendar.h"

#include "port.h"

namespace {

constexpr uint16_t FIRST_DAY = 10957; // 2000-01-01, counted from 1970
const uint8_t HIGHEST[] ROM = {59, 59, 23, 7, 31, 12, 99};

OUT_OF_LINE uint8_t days_in(uint8_t month, uint8_t year) {
    if (month == 2)
        return year % 4 ? 28 : 29;
    return 30 + ((month ^ month >> 3) & 1);
}

} // namespace

uint32_t calendar::to_unix(const uint8_t *date) {
    for (uint8_t i = SECOND; i <= YEAR; ++i) {
        if (date[i] > rom_byte(HIGHEST + i))
            return 0;
    }
    if (!date[MONTH] || uint8_t(date[DAY] - 1) >= days_in(date[MONTH], date[YEAR]))
        return 0;
    uint16_t day =
        FIRST_DAY + uint16_t(date[YEAR]) * 365 + uint8_t(date[YEAR] + 3) / 4u + date[DAY] - 1;
    for (uint8_t month = 1; month < date[MONTH]; ++month)
        day += days_in(month, date[YEAR]);
    return (uint32_t(day) * 1440 + uint16_t(date[HOUR] * 60 + date[MINUTE])) * 60 + date[SECOND];
}

void calendar::from_unix(Date &date, uint32_t time) {
    for (uint8_t i = SECOND; i <= HOUR; ++i) {
        const uint8_t base = rom_byte(HIGHEST + i) + 1;
        date[i] = time % base;
        time /= base;
    }
    uint16_t day = time - FIRST_DAY;
    uint8_t month = 1, year = 0;
    for (uint8_t length; day >= (length = days_in(month, year)); day -= length) {
        if (++month > 12) {
            month = 1;
            ++year;
        }
    }
    date[WEEKDAY] = 1; // the chips only count it on
    date[DAY] = day + 1;
    date[MONTH] = month;
    date[YEAR] = year;
}
