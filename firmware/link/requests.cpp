#include "link/requests.h"

#include "base/fields.h"
#include "base/modules.h"
#include "control/commands.h"
#include "control/faults.h"
#include "control/orders.h"
#include "drivers/meter.h"
#include "link/frame.h"
#include "link/report.h"
#include "maths/counting.h"
#include "sensing/sensors.h"
#include "storage/settings.h"

namespace {

struct Outcome {
    Result result;
    uint8_t culprit; // the field to blame, or 0
};

const Greeting GREETING ROM = {PROTOCOL_VERSION, FIRMWARE_VERSION, 0, BUILD, 0};

frame::Header request;
Outcome outcome;

uint16_t session;
uint8_t last_sequence;
Outcome last_outcome;

Result execute(const uint8_t *limits) {
    if (command_needs(request.code, ~modules::linked()))
        return Result::missing_module;
    uint8_t count = 0;
    while (rom_byte(limits + count) < fields::COMMAND)
        ++count;
    const Command command = Command(request.code);
    uint8_t id, given = 0;
    uint32_t value;
    while (frame::next_field(id, value)) {
        const uint8_t index = id - 1;
        Result result = Result::ok;
        if (command == Command::stage) {
            result = configuration::stage(id, value);
        } else if (index < count) {
            commands::arguments[index] = value;
            given |= 1 << index;
            if (!fields::within(rom_byte(limits + index), value))
                result = Result::out_of_range;
        }
        if (result != Result::ok) {
            outcome.culprit = id;
            return result;
        }
    }
    const uint8_t missing = lowest_bit(~given);
    if (missing < count) {
        outcome.culprit = missing + 1;
        return Result::out_of_range;
    }
    const Result result = commands::perform(command);
    if (result == Result::contradiction)
        outcome.culprit = configuration::culprit;
    return result;
}

// False for a late copy of an old request, which gets no answer.
bool dispatch() {
    outcome = {Result::unknown_command, 0};
    if (request.code >= COMMAND_COUNT)
        return true;
    const uint8_t *signature = fields::SIGNATURES;
    for (uint8_t before = request.code; before;) {
        if (rom_byte(++signature) >= fields::COMMAND)
            --before;
    }
    outcome.result = Result::ok;
    if (rom_byte(signature) == fields::QUESTION)
        return true;

    outcome.result = Result::no_session;
    const bool hello = Command(request.code) == Command::hello;
    if (request.session && request.session == session) {
        const int8_t advance = request.sequence - last_sequence;
        if (advance < 0)
            return hello; // which may be a new host's, and that must take another number
        if (advance == 0) {
            outcome = last_outcome;
            return true;
        }
    } else if (!request.session || !hello) {
        return true;
    }
    session = request.session;
    last_sequence = request.sequence;
    outcome.result = execute(signature + 1);
    last_outcome = outcome;
    return true;
}

} // namespace

OUT_OF_LINE bool requests::handle() {
    if (!frame::take(request))
        return false;
    orders::hear_host(Command(request.code) == Command::status);
    const bool wants_answer = dispatch();
    frame::release();
    return wants_answer;
}

void requests::answer() {
    const Command command = Command(request.code);
    request.code = uint8_t(outcome.result);
    frame::begin(request);
    if (outcome.result != Result::ok) {
        frame::add(1, outcome.culprit, false);
    } else if (command == Command::hello) {
        Greeting greeting;
        rom_copy(&greeting, &GREETING, sizeof greeting);
        greeting.identity = configuration::identity;
        greeting.modules = modules::linked();
        report::add(&greeting, GREETING_LAYOUT);
    } else if (command == Command::status) {
        report::add_status();
    } else if (command == Command::settings) {
        report::add(&settings, SETTINGS_LAYOUT);
    } else if (command == Command::readings) {
        report::add(&readings, READINGS_LAYOUT);
    } else if (command == Command::meter) {
        Meter found;
        meter::read(found);
        report::add(&found, METER_LAYOUT);
    } else if (command == Command::history) {
        report::add(&faults::history, HISTORY_LAYOUT);
    }
    frame::end();
}
