// What feeds the motors, and what their start does to the board's own supply.
#pragma once
#include "basics.h"

struct Supply {
    // A weak one sags to the brown-out level, which RAM and the chips outlive. A deep sag is a
    // short power cut.
    enum Weakness { SOUND, WEAK, DEEP };
    static constexpr Cycles SAG_DELAY = 2 * MILLISECOND;

    bool feeds_motors = true;
    int weakness = SOUND;
    Cycles sags_at = NEVER;
    long brown_outs = 0;

    void motor_starts() {
        if (weakness != SOUND && sags_at == NEVER)
            sags_at = due(now + SAG_DELAY);
    }
};

extern Supply supply;
