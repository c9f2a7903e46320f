#include "link/report.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#include "base/fields.h"
#include "base/records.h"
#include "control/orders.h"
#include "control/outlook.h"
#include "link/frame.h"
#include "maths/crc.h"

namespace {

uint16_t reported;

// Of the fields whose changes are pushed. Should a change ever leave it the same, the host still
// learns of that with its next heartbeat.
OUT_OF_LINE uint16_t checksum() {
    return crc_add(crc_of(&status, offsetof(Status, time)), status.exposed);
}

} // namespace

void report::add(const void *record, const uint8_t *layout) {
    auto *bytes = static_cast<const uint8_t *>(record);
    for (uint8_t id = 1, shape; (shape = rom_byte(layout++)) != fields::END; ++id) {
        int32_t value = fields::value(bytes, shape);
        bytes += shape & fields::SIZE;
        if (shape == fields::FLOAT) {
            float angle;
            memcpy(&angle, &value, sizeof angle);
            if (isnan(angle))
                continue;
            value = lroundf(angle * 10000);
        }
        frame::add(id, value, shape & fields::SIGNED);
    }
}

OUT_OF_LINE void report::add_status() {
    reported = checksum();
    outlook::update();
    add(&status, STATUS_LAYOUT);
}

void report::push_changes() {
    if (!orders::host_listens() || reported == checksum())
        return;
    frame::begin({});
    add_status();
    frame::end();
}
