#include "receiver.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>

namespace {

// The listener is a serial port at 9600 baud, which looks at each bit so far into it.
constexpr double HEARD_BAUD = 9600, HEARD_BIT = SECOND / HEARD_BAUD, SAMPLED_AT = 0.25;

std::string sealed(const std::string &body) {
    uint8_t sum = 0;
    for (const char c : body)
        sum ^= c;
    char ending[8];
    std::snprintf(ending, sizeof ending, "*%02X\r\n", sum);
    return '$' + body + ending;
}

std::string coordinate(double degrees, int digits, const char *sides) {
    const long units = std::lround(std::abs(degrees) * 6e6); // of 0.00001 minutes
    char text[64];
    std::snprintf(text, sizeof text, "%0*ld%02ld.%05ld,%c", digits, units / 6000000,
                  units / 100000 % 60, units % 100000, sides[degrees < 0]);
    return text;
}

} // namespace

std::string Receiver::sentences() const {
    if (!has_fix)
        return sealed("GNRMC,,V,,,,,,,,,,N") + sealed("GNGGA,,,,,,0,00,99.99,,,,,,");
    const std::time_t time =
        std::llround(time_at_start + time_error_s + double(next_second) / SECOND);
    std::tm parts{};
    gmtime_r(&time, &parts);
    char clock[16], date[16], knots[32];
    std::strftime(clock, sizeof clock, "%H%M%S.00", &parts);
    std::strftime(date, sizeof date, "%d%m%y", &parts);
    std::snprintf(knots, sizeof knots, "%.3f", speed_kmh / 1.852);
    const std::string place = coordinate(latitude, 2, "NS") + ',' + coordinate(longitude, 3, "EW");
    return sealed(std::string("GNRMC,") + clock + ",A," + place + ',' + knots + ",," + date +
                  ",,,A") +
           sealed(std::string("GNGGA,") + clock + ',' + place + ",1,09,0.98,120.0,M,40.0,M,,");
}

void Receiver::switch_on() {
    if (next_second == NEVER)
        next_event = next_second = (now / SECOND + 1) * SECOND;
}

bool Receiver::level_at(Cycles time) const {
    const size_t index = (time - began) / byte_time;
    if (time < began || index >= sending.size())
        return true;
    const int bit = int((time - began) % byte_time * 10 / byte_time);
    return bit == 9 || (bit && sending[index] >> (bit - 1) & 1);
}

Cycles Receiver::fall_from(Cycles time) const {
    for (Cycles bit = (time - began) * 10 / byte_time; bit < 10 * sending.size(); ++bit) {
        const Cycles edge = began + (bit * byte_time + 9) / 10;
        if (edge >= time && level_at(edge - 1) && !level_at(edge))
            return edge;
    }
    return NEVER;
}

bool Receiver::advance() {
    if (idle) {
        sending = log.empty() ? sentences() : log.front();
        if (log.size() > 1)
            log.pop_front();
        began = next_event;
        byte_time = Cycles(10 * (SECOND / baud));
        next_second += SECOND;
        in_step = baud == HEARD_BAUD;
        sent = 0;
    }
    const Cycles start = next_event;
    if (in_step && sent < sending.size()) {
        byte = sending[sent++];
        next_event = sent < sending.size() ? start + byte_time : NEVER;
    } else {
        for (int bit = 1; bit <= 8; ++bit)
            byte = byte >> 1 | level_at(start + Cycles((bit + SAMPLED_AT) * HEARD_BIT)) << 7;
        next_event = fall_from(start + Cycles((9 + SAMPLED_AT) * HEARD_BIT));
    }
    idle = next_event == NEVER;
    if (idle) {
        const Cycles end = std::max(began + sending.size() * byte_time, start + byte_time);
        next_event = std::max(next_second, end);
    }
    return !sending.empty();
}
