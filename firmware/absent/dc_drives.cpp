// In place of the DC drives. Settings that name one are refused, and a stored one never moves.

#include "motion/dc_motor.h"

void dc_motor::sample() {}

uint8_t dc_motor::advance(uint8_t, motion::Order &order, Retained::Count &, uint8_t, uint8_t) {
    if (order.run)
        order.ending = motion::SILENT;
    order.run = false;
    return 0;
}

void dc_motor::second(motion::Drive &, int16_t &, uint8_t) {}
