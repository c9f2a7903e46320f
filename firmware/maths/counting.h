// Small jobs on counters and sets of bits, each done in one place to save flash.
#pragma once
#include <stdint.h>

// As labs(), which the compiler would repeat at each use.
int32_t magnitude(int32_t value);
// Takes one off, unless it is at 0. Returns whether that has brought it to 0.
bool count_down(uint8_t &left);
// value × times / over, rounded down, and at most 0xFFFF.
uint16_t scaled(uint16_t value, uint16_t times, uint16_t over);
// The number of the lowest bit that is set, or 0 for none.
uint8_t lowest_bit(uint16_t bits);
