// Words and numbers on the front panel, and its first page.
#pragma once
#include <stdint.h>

#include "front_panel/words.h"
#include "maths/calendar.h"

namespace display {

// One of the words of a list.
void word(const uint8_t *list, uint8_t index);
// `before` is the character to lead with, unless a minus takes its place.
void number(char before, int32_t value, uint8_t digits, uint8_t decimals = 0);

// Of local time over UTC.
int32_t offset_s();
void local_time(calendar::Date &date);

void status_page();

} // namespace display
