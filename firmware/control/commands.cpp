#include "control/commands.h"

#include "control/advice.h"
#include "control/aim.h"
#include "control/axes.h"
#include "control/control.h"
#include "control/faults.h"
#include "control/holds.h"
#include "control/orders.h"
#include "control/slip.h"
#include "control/vehicle.h"
#include "sensing/sensors.h"
#include "sensing/timekeeper.h"
#include "sensing/wind.h"
#include "storage/settings.h"

uint32_t commands::arguments[MOST_ARGUMENTS];

namespace {

// A cast would load all four.
uint8_t low_byte(uint8_t i) { return *reinterpret_cast<uint8_t *>(commands::arguments + i); }

Result resume(uint8_t reasons, bool pointing) {
    constexpr uint8_t WIND = uint8_t(ParkReason::wind), TRAVEL = uint8_t(ParkReason::travel);
    if (reasons == 1 << WIND && status.windy && !holds::held(WIND))
        return Result::windy;
    if (reasons == 1 << TRAVEL && status.under_way && !holds::held(TRAVEL))
        return Result::under_way;
    for (uint8_t i = STOP_HOLD + 1; i < GUST_HOLD; ++i) {
        reasons /= 2u;
        if (reasons & 1)
            holds::release(i);
    }
    if (pointing)
        orders::end();
    return Result::ok;
}

Result commit(bool lazy) {
    const uint16_t before = status.settings_crc;
    const Result result = configuration::commit(lazy);
    if (status.settings_crc != before)
        control::take_settings();
    return result;
}

Result reorient(bool home) {
    const Result result = orders::reorient(home);
    if (result == Result::ok)
        aim::reconsider();
    return result;
}

} // namespace

Result commands::perform(Command command) {
    const uint32_t whole_first = arguments[0], second = arguments[1];
    const uint8_t first = whole_first;
    switch (command) {
    case Command::hello:
        configuration::abandon();
        break;
    case Command::name:
        configuration::name(whole_first);
        break;
    case Command::begin:
        configuration::begin();
        break;
    case Command::commit:
        return commit(first);
    case Command::set_time:
        timekeeper::set(whole_first);
        aim::reconsider();
        break;
    case Command::park:
        holds::hold(first, second);
        break;
    case Command::resume:
        return resume(first, uint8_t(second));
    case Command::reorient:
        return reorient(first);
    case Command::point:
        return orders::point(whole_first, second);
    case Command::stop:
        holds::hold(STOP_HOLD, 0);
        break;
    case Command::release_stop:
        if (status.emergency)
            return Result::emergency;
        holds::release(STOP_HOLD);
        break;
    case Command::clear_fault:
        faults::clear();
        wind::forget_silence();
        axes::primary.clear_fault();
        axes::secondary.clear_fault();
        break;
    case Command::wind:
        wind::report(whole_first);
        break;
    case Command::jog:
        return orders::jog(first - 1, second);
    case Command::home:
        return orders::home(first - 1);
    case Command::measure:
        slip::restart();
        sensors::invalidate(true);
        break;
    case Command::calibrate:
        return orders::calibrate(whole_first, second);
    case Command::fix:
        vehicle::take_report(*reinterpret_cast<const Site *>(arguments), arguments[2],
                             arguments[3]);
        break;
    case Command::preview:
        return orders::preview({whole_first, uint16_t(second), low_byte(2), low_byte(3)});
    case Command::advise:
        advice::take({uint8_t(100 - first), uint16_t(second), advice::Pause(arguments[2]),
                      uint16_t(arguments[3])});
        break;
    default:
        break;
    }
    return Result::ok;
}
