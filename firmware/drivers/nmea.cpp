#include "drivers/nmea.h"

#include "base/board.h"
#include "maths/calendar.h"

namespace {

// Room for the fields up to the date. The rest of a sentence counts only toward its checksum.
constexpr uint8_t KEPT = 80, FIRST_FIELD = 6;
constexpr uint8_t OUTSIDE = 0, BODY = 1, FIRST_DIGIT = 2, SECOND_DIGIT = 3;

// What the interrupt gathers. One pointer reaches all of it, which saves flash.
struct Sentence {
    uint8_t phase, filled, sum;
    volatile uint8_t bytes;
    volatile bool waiting, sends_rmc;
    char line[KEPT + 1];
} sentence;

const char *cursor;
bool sound;

// Reads a field as a number with so many decimals, and passes over any more.
OUT_OF_LINE uint32_t number(uint8_t decimals, uint32_t most) {
    uint32_t value = 0;
    bool fraction = false;
    if (*cursor == ',')
        sound = false;
    for (;;) {
        const char c = *cursor;
        const bool ended = !c || c == ',';
        uint8_t digit = 0;
        if (!ended) {
            ++cursor;
            digit = c - '0';
        } else if (!decimals) {
            break;
        }
        if (c == '.' && !fraction) {
            fraction = true;
        } else if (!(fraction || ended) || decimals) {
            if (fraction || ended)
                --decimals;
            if (digit > 9 || value > 400000000)
                sound = false;
            value = value * 10 + digit;
        }
    }
    if (!*cursor || value > most)
        sound = false;
    cursor += bool(*cursor);
    return value;
}

// Passes over a field, and returns its first character.
OUT_OF_LINE char letter() {
    const char first = *cursor;
    while (*cursor && *cursor++ != ',') {
    }
    return first;
}

OUT_OF_LINE int32_t coordinate(uint32_t most, char positive, char negative) {
    const uint32_t packed = number(5, most), minutes = packed % 10000000;
    const int32_t value = (packed - minutes) / 100 + minutes / 60;
    const char side = letter();
    if (minutes >= 6000000)
        sound = false;
    if (side == negative)
        return -value;
    if (side != positive)
        sound = false;
    return value;
}

// Reads six digits as three pairs, the last pair first.
OUT_OF_LINE void pairs(uint8_t *into, int8_t stride) {
    uint32_t value = number(0, 999999);
    for (uint8_t left = 3; left; --left, into += stride, value /= 100)
        *into = value % 100;
}

} // namespace

void nmea::receive(char c) {
    Sentence &it = opaque(sentence);
    if (const uint8_t more = it.bytes + 1)
        it.bytes = more;
    if (it.waiting)
        return;
    uint8_t phase = it.phase;
    if (c == '$') {
        phase = BODY;
        it.filled = it.sum = 0;
    } else if (phase == BODY) {
        char *const end = it.line + it.filled;
        if (c == '*') {
            *end = 0;
            // A GGA that waited to be taken would cost the RMC behind it.
            const bool wanted = it.line[2] == 'R'
                                    ? it.line[3] == 'M' && it.line[4] == 'C'
                                    : it.line[3] == 'G' && it.line[4] == 'A' && !it.sends_rmc;
            phase = wanted && it.filled >= FIRST_FIELD ? FIRST_DIGIT : OUTSIDE;
        } else {
            it.sum ^= c;
            if (it.filled < KEPT) {
                *end = c;
                ++it.filled;
            }
        }
    } else if (phase != OUTSIDE) {
        uint8_t expected = it.sum / 16u + '0';
        if (expected > '9')
            expected += 'a' - '9' - 1;
        it.sum <<= 4;
        if (uint8_t(c | 0x20) != expected) {
            phase = OUTSIDE;
        } else if (++phase > SECOND_DIGIT) {
            phase = OUTSIDE;
            it.waiting = board::woken = true;
        }
    }
    it.phase = phase;
}

nmea::News nmea::take(Fix &fix) {
    if (!sentence.waiting)
        return NOTHING;
    memory_barrier();
    cursor = sentence.line + FIRST_FIELD;
    sound = true;
    calendar::Date date;
    date[calendar::WEEKDAY] = 0;
    pairs(date + calendar::SECOND, 1);
    const bool is_rmc = sentence.line[2] == 'R';
    if (is_rmc && letter() != 'A')
        sound = false;
    fix.site.latitude = coordinate(900000000, 'N', 'S');
    fix.site.longitude = coordinate(1800000000, 'E', 'W');
    // A receiver that has just started may vouch for 0° N, 0° E.
    if (!(fix.site.latitude | fix.site.longitude))
        sound = false;
    if (is_rmc) {
        sentence.sends_rmc = true;
        fix.speed = number(1, 20000) * 474 >> 8; // from knots
        letter();
        pairs(date + calendar::YEAR, -1);
        fix.time = calendar::to_unix(date);
    } else {
        if (uint8_t(letter() - '1') > 4) // the quality: 0 is none, and 6 a guess
            sound = false;
    }
    memory_barrier();
    sentence.waiting = false;
    return !sound ? NO_FIX : is_rmc ? FIX : PLACE;
}

bool nmea::has_babbled() { return sentence.bytes == 0xFF; }
