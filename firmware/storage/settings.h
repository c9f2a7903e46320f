// The settings, and the draft through which they change as a whole.
#pragma once
#include "base/records.h"
#include "base/site.h"
#include "port.h"

namespace configuration {

extern uint32_t identity;

// False if settings were stored once, but are no longer readable.
bool load();
void name(uint32_t new_identity);

void begin();
void abandon();
// An id that this firmware does not know is passed over.
Result stage(uint8_t id, uint32_t value);
// The setting with this id, as the wire has it.
uint32_t value(uint8_t id);
// Whether the last commit changed a setting that the pose depends on.
extern bool needs_homing;
// After a contradiction, a setting that has a part in it.
extern uint8_t culprit;
Result commit(bool lazy);

extern Site stored_site;
// What the firmware itself finds. Unless `keep`, storing it waits for the next commit.
void take_site(const Site &site, bool keep);
void take_base_angle(uint8_t index, uint16_t hundredths);

// Stores a lazy commit once the EEPROM's allowance permits.
void store_pending();

// Feedback edges a second. Both edges of a pulse count, or each reversal would lose one.
constexpr uint16_t LEAST_DC_RATE = 4, MOST_DC_RATE = 500;
// Steps a second at the axis's top speed.
uint32_t top_rate(const Settings &of, uint8_t axis);

} // namespace configuration
