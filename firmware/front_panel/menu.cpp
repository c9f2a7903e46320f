#include "front_panel/menu.h"

#include "base/fields.h"
#include "control/commands.h"
#include "control/holds.h"
#include "drivers/i2c.h"
#include "drivers/keys.h"
#include "drivers/lcd.h"
#include "front_panel/display.h"
#include "maths/counting.h"
#include "storage/settings.h"

namespace {

// A page carries out a command, or edits a number: a jog's, a part of the date, or a setting.
struct Page {
    Command command;
    uint8_t subject; // the command's first argument, or the part, or the setting's id
    uint8_t digits, decimals;
};

constexpr uint8_t bit(ParkReason reason) { return 1 << uint8_t(reason); }

constexpr Page setting(Setting id, uint8_t digits, uint8_t decimals = 0) {
    return {Command::commit, uint8_t(id), digits, decimals};
}

WORDS(TITLES,
      "Release stop\0Park\0Resume\0Resume all\0Clear fault\0Home\0Jog axis 1\0Jog axis 2\0"
      "Year\0Month\0Day\0Hour\0Minute\0Zone, min\0Summer time\0Latitude N\0Longitude E\0"
      "Heading\0Pitch\0Roll\0Period, s\0Start late, min\0Stop early, min\0Done\0Refused\0OK?");
const Page PAGES[] ROM = {
    {Command::release_stop, 0, 0, 0},
    {Command::park, uint8_t(ParkReason::manual), 0, 0},
    {Command::resume, bit(ParkReason::manual) | bit(ParkReason::cleaning), 0, 0},
    {Command::resume, 0x7E, 0, 0},
    {Command::clear_fault, 0, 0, 0},
    {Command::reorient, true, 0, 0},
    {Command::jog, uint8_t(Part::primary), 3, 1},
    {Command::jog, uint8_t(Part::secondary), 3, 1},
    {Command::set_time, calendar::YEAR, 2, 0},
    {Command::set_time, calendar::MONTH, 2, 0},
    {Command::set_time, calendar::DAY, 2, 0},
    {Command::set_time, calendar::HOUR, 2, 0},
    {Command::set_time, calendar::MINUTE, 2, 0},
    setting(Setting::utc_offset_min, 3),
    setting(Setting::daylight_saving, 1),
    setting(Setting::latitude, 7, 5),
    setting(Setting::longitude, 8, 5),
    setting(Setting::base_heading, 5, 2),
    setting(Setting::base_pitch, 4, 2),
    setting(Setting::base_roll, 5, 2),
    setting(Setting::period_s, 4),
    setting(Setting::start_after_sunrise_min, 3),
    setting(Setting::stop_before_sunset_min, 3),
};
// The status page follows the last of those. In TITLES, these answers do.
constexpr uint8_t STATUS_PAGE = sizeof PAGES / sizeof(Page);
constexpr uint8_t DONE = STATUS_PAGE, REFUSED = DONE + 1, ASKING = DONE + 2;
constexpr uint8_t IDLE_S = 120;

Page page;
calendar::Date date;
uint32_t value;
uint16_t polled_ms;
uint8_t at = STATUS_PAGE, answer, digit, idle_s;
Flag<flags::EDITING> editing;
Flag<flags::STALE> stale;

OUT_OF_LINE void turn_to(uint8_t index) {
    at = index > STATUS_PAGE ? 0 : index;
    editing = false;
    if (at < STATUS_PAGE)
        rom_copy(&page, PAGES + at, sizeof page);
    digit = page.decimals;
}

OUT_OF_LINE void fetch() {
    value = 0;
    if (page.command == Command::commit)
        value = configuration::value(page.subject);
    if (page.command == Command::set_time)
        value = date[page.subject];
}

Result carry_out() {
    uint32_t first = page.subject, second = page.command == Command::resume;
    if (page.command == Command::jog) {
        second = value * 1000;
    } else if (page.command == Command::set_time) {
        date[calendar::SECOND] = 0;
        first = calendar::to_unix(date);
        if (first < calendar::EARLIEST)
            return Result::out_of_range;
        first -= display::offset_s();
    } else if (page.command == Command::commit) {
        configuration::begin();
        configuration::stage(page.subject, value); // if this fails, so does the commit
        first = false;
    }
    commands::arguments[0] = first;
    commands::arguments[1] = second;
    return commands::perform(page.command);
}

void select() {
    if (page.digits && !editing) {
        editing = true;
        return;
    }
    if (page.command == Command::set_time) {
        // The clock is set only once the minute has been, or it would track by half a date.
        date[page.subject] = value < 100 ? value : 0xFF;
        if (page.subject != calendar::MINUTE) {
            turn_to(at + 1);
            fetch();
            editing = true;
            return;
        }
    }
    answer = carry_out() == Result::ok ? DONE : REFUSED;
    editing = false;
}

OUT_OF_LINE int32_t shifted(int8_t one, uint8_t places) {
    int32_t number = one;
    while (places--)
        number *= 10;
    return number;
}

OUT_OF_LINE void press(keys::Key key) {
    idle_s = answer = 0;
    if (key == keys::STOP)
        holds::hold(STOP_HOLD, 0);
    if (key == keys::STOP || (key == keys::NEXT && !editing)) {
        turn_to(STATUS_PAGE);
    } else if (key == keys::SELECT) {
        if (at != STATUS_PAGE)
            select();
    } else if (key == keys::NEXT) {
        digit = (digit ? digit : page.digits) - 1;
    } else if (editing) {
        // What is carried out must be what is shown, so no digit may run off the display.
        const int8_t one = key == keys::UP ? 1 : -1;
        value += shifted(one, digit);
        if (magnitude(value) >= shifted(1, page.digits))
            value -= shifted(one, digit);
    } else {
        turn_to(key == keys::DOWN ? at + 1 : at ? at - 1 : STATUS_PAGE);
    }
}

OUT_OF_LINE void show() {
    if (!editing) {
        display::local_time(date);
        fetch();
    }
    lcd::move_to(lcd::TOP);
    if (at == STATUS_PAGE) {
        display::status_page();
    } else {
        display::word(TITLES.letters, at);
        lcd::move_to(lcd::BOTTOM);
        if (answer || !page.digits)
            display::word(TITLES.letters, answer ? answer : ASKING);
        else
            display::number('+', value, page.digits, page.decimals);
    }
    lcd::end_line();
    uint8_t column = page.digits - digit;
    if (digit < page.decimals)
        ++column;
    lcd::move_to(editing ? lcd::BOTTOM + column : lcd::HIDDEN);
}

} // namespace

void menu::run() {
    const uint16_t now_ms = board::millis();
    if (!(status.front_panel || stale) || uint16_t(now_ms - polled_ms) < lcd::POLL_MS)
        return;
    polled_ms = now_ms;
    // With the panel unplugged the keys' pin floats, so a key counts only if the display answered
    // before and after it. A stuck bus leaves that in doubt, and then STOP alone counts.
    const bool trusted = status.front_panel && settings.keys;
    const keys::Key key = keys::take();
    const lcd::State found = lcd::poll();
    if (!i2c::stuck)
        status.front_panel = found != lcd::ABSENT;
    if (trusted && key != keys::NONE && status.front_panel && (key == keys::STOP || !i2c::stuck)) {
        press(key);
        stale = true; // and is drawn at the next poll, when the key has had its effect
        return;
    }
    if (found == lcd::READY && stale)
        show();
    stale = found == lcd::STARTING;
}

void menu::second() {
    stale = true;
    if (++idle_s == IDLE_S) {
        turn_to(STATUS_PAGE);
        lcd::restart();
    }
}
