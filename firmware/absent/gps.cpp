// In place of the receiver and the vehicle. It only tells the host that they are wanted.
#include "base/modules.h"
#include "base/records.h"
#include "control/vehicle.h"
#include "drivers/nmea.h"

namespace {

char last;
volatile bool heard;

} // namespace

void nmea::receive(char c) {
    if (last == '$' && (c == 'G' || c == 'B')) // how every talker's name begins
        heard = true;
    last = c;
}

// Flashed by hand onto a vehicle, this image cannot tell that it stands.
void vehicle::run() {
    constexpr uint8_t GPS = modules::bit(Module::gps);
    status.under_way = settings.mobile;
    status.unserved = (status.unserved & ~GPS) | (heard || settings.mobile ? GPS : 0);
}

void vehicle::second() {}

void vehicle::take_report(const Site &, uint16_t, uint16_t) {}

vehicle::Tilt vehicle::follow() { return STEADY; }
