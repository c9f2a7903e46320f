// One of a DC motor's two inputs: a relay, whose contact follows its coil late, or half an
// H-bridge.
#pragma once
#include "basics.h"

struct Relay {
    bool coil = false, closed = false;
    Cycles switches_at = NEVER;

    void energise(bool on, Cycles delay) {
        if (on != coil)
            switches_at = on == closed ? NEVER : delay ? due(now + delay) : now;
        coil = on;
    }
    void settle() {
        if (now >= switches_at) {
            closed = coil;
            switches_at = NEVER;
        }
    }
};
