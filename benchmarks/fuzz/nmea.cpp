// Coverage-guided fuzzing of the firmware's NMEA parser.
#include <cassert>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "base/board.h"
#include "drivers/nmea.h"

Flag<flags::WOKEN> board::woken;

namespace {

// Returns how many fixes were taken. Each must be a place on Earth.
int feed(const std::string &bytes) {
    int fixes = 0;
    for (const char c : bytes) {
        nmea::receive(c);
        nmea::Fix fix;
        if (nmea::take(fix) == nmea::FIX) {
            assert(std::abs(fix.site.latitude) <= 9000000 &&
                   std::abs(fix.site.longitude) <= 18000000);
            ++fixes;
        }
    }
    return fixes;
}

std::string sealed(const std::string &body, uint8_t damage) {
    for (const char c : body)
        damage ^= c;
    char ending[8];
    std::snprintf(ending, sizeof ending, "*%02X\r\n", damage);
    return '$' + body + ending;
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const std::string input(data, data + size);
    const std::string sound = "GNRMC,120000.00,A,4837.2,N,02218.0,E,0.1,,210627,,,A";
    feed(input);
    // No fuzzer guesses a checksum, so the input is also spliced into a sound sentence.
    const size_t at = size ? data[0] % sound.size() : 0, cut = size > 1 ? data[1] % 12 : 0;
    const std::string body = std::string(sound).replace(at, cut, input, std::min<size_t>(size, 2));
    feed(sealed(body, 0));
    if (body.find_first_of("$*") == std::string::npos)
        assert(feed(sealed(body, 1)) == 0);
    assert(feed(sealed(sound, 0)) == 1);
    return 0;
}
