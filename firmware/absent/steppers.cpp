// In place of the stepper drive. Settings that name one are refused, and a stored one never moves.
#include "motion/stepper.h"

uint8_t stepper::advance(uint8_t, motion::Order &order, Retained::Count &, int32_t, uint8_t) {
    if (order.run)
        order.ending = motion::SILENT;
    order.run = false;
    return 0;
}
