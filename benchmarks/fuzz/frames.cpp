// Coverage-guided fuzzing of the firmware's parser.
#include <cassert>
#include <string>

#include "base/board.h"
#include "link/frame.h"
#include "maths/crc.h"

Flag<flags::WOKEN> board::woken;

void board::send(char) {}

namespace {

// Returns how many requests were taken. Each is echoed, which also drives the writer.
int feed(const std::string &bytes) {
    int taken = 0;
    for (const char c : bytes) {
        frame::receive(c);
        frame::Header header;
        if (!frame::take(header))
            continue;
        ++taken;
        frame::begin(header);
        uint8_t id;
        for (uint32_t value; frame::next_field(id, value);)
            frame::add(id, value, id & 1);
        frame::end();
        frame::release();
    }
    return taken;
}

std::string sealed(const std::string &body, uint16_t damage) {
    const uint16_t crc = crc_of(body.data(), body.size()) ^ damage;
    return body + std::to_string(body.size()) + ' ' + std::to_string(crc) + '\n';
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const std::string input(data, data + size), body = '$' + input + '*';
    feed(input);
    // No fuzzer guesses a checksum, so the input is also given as the body of a sound line.
    feed(sealed(body, 0));
    if (input.find('$') == std::string::npos && input.find_first_of("\r\n") == std::string::npos)
        assert(feed(sealed(body, 1)) == 0);
    assert(feed(sealed("$1 2 3 4=5*", 0)) == 1);
    return 0;
}
