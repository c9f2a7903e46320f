// In place of the potentiometers. An axis that has one is then only timed.
#include "sensing/potentiometer.h"

void potentiometer::read(Pose &) {}

potentiometer::News potentiometer::news(uint8_t) { return NOT_FITTED; }

float potentiometer::angle(uint8_t) { return 0; }
