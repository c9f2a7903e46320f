#include "link/frame.h"

#include "base/board.h"
#include "maths/crc.h"

namespace {

constexpr uint8_t LONGEST_LINE = 96;

char line[LONGEST_LINE + 1];
uint8_t filled; // 0 outside a frame
Flag<flags::LINE_WAITING> waiting;

const char *cursor;
bool sound;

uint16_t sent_crc, sent_count;

// Reads a number and the character after it, which must be `end`; a space also matches the '*'.
uint32_t number(char end) {
    const char *at = cursor;
    const bool negative = *at == '-';
    if (negative)
        ++at;
    uint32_t value = 0;
    uint8_t digit = *at - '0';
    if (digit > 9)
        sound = false;
    for (; digit <= 9; digit = *++at - '0') {
        if (value > 429496729)
            sound = false;
        value = value * 10 + digit;
        if (value < digit)
            sound = false;
    }
    if (*at != end && !(*at == '*' && end == ' '))
        sound = false;
    cursor = *at ? at + 1 : at;
    return negative ? -value : value;
}

OUT_OF_LINE uint16_t bounded(char end, uint16_t most) {
    const uint32_t value = number(end);
    if (value > most)
        sound = false;
    return value;
}

void put(char c) {
    sent_crc = crc_add(sent_crc, c);
    ++sent_count;
    board::send(c);
}

OUT_OF_LINE void put(char before, uint32_t value) {
    if (value >= 10)
        put(before, value / 10);
    else
        put(before);
    put('0' + value % 10);
}

} // namespace

void frame::receive(char c) {
    if (waiting)
        return;
    uint8_t count = filled;
    if (c == '$')
        count = 0;
    else if (!count)
        return;
    char *const at = line + count++;
    if (c == '\n' || c == '\r') {
        c = count = 0;
        waiting = true;
        board::woken = true;
    } else if (count > LONGEST_LINE || !c) {
        count = 0;
    }
    *at = c;
    filled = count;
}

bool frame::take(Header &header) {
    if (!waiting)
        return false;
    memory_barrier();
    sound = true;
    cursor = line + 1;
    header.session = bounded(' ', 0xFFFF);
    header.sequence = bounded(' ', 0xFF);
    header.code = bounded(' ', 0xFF);
    const char *first_field = cursor;
    uint8_t id;
    uint32_t value;
    while (next_field(id, value)) {
    }
    const uint8_t length = cursor - line;
    if (bounded(' ', 0xFF) != length || bounded(0, 0xFFFF) != crc_of(line, length) || !sound) {
        release();
        return false;
    }
    cursor = first_field;
    return true;
}

bool frame::next_field(uint8_t &id, uint32_t &value) {
    if (!sound || cursor[-1] == '*')
        return false;
    id = bounded('=', 0xFF);
    value = number(' ');
    return true;
}

void frame::release() {
    memory_barrier();
    waiting = false;
}

void frame::begin(const Header &header) {
    sent_crc = CRC_START;
    sent_count = 0;
    put('!', header.session);
    put(' ', header.sequence);
    put(' ', header.code);
}

void frame::add(uint8_t id, uint32_t value, bool is_signed) {
    put(' ', id);
    char before = '=';
    if (is_signed && int32_t(value) < 0) {
        put(before);
        before = '-';
        value = -value;
    }
    put(before, value);
}

void frame::end() {
    const uint16_t crc = crc_add(sent_crc, '*');
    put('*', sent_count + 1);
    put(' ', crc);
    put('\n');
}
