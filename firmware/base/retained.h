// Memory that start-up leaves alone. A reset keeps it; a power cut fails its checksum.
#pragma once
#include "base/board.h"

// How far a count can be believed.
enum Trust : uint8_t {
    LOST,
    ROUGH, // good enough to stow by, but it must home before it tracks
    EXACT,
};

struct Retained {
    struct Count {
        int32_t position; // in steps or feedback edges, up to `counted`
        uint8_t counted;
        bool rising;
        Trust trust;
        bool turning; // a DC motor, which coasts on through a reset with nothing counting
    } count[AXES];
    uint16_t crc;
    // One power-up in 65,536 leaves a checksum that fits.
    uint32_t mark;
    // Steps made, modulo 256. The step interrupt has no time for a checksum, and changes only this.
    volatile uint8_t made[AXES];
    // HUNG if the watchdog caused this start.
    uint16_t cause;
    // For slip.h: the attitude that was measured after homing, a checksum of the settings that it
    // holds for, and a bit for each of its angles that has since been off, which owes a homing run.
    float standard[3];
    uint16_t standard_for;
    uint8_t mismatch;
    // For axis.h: how long the board has outlived each motor's last start.
    uint8_t outlived_s[AXES];
    // For dc_motor.h: how far each motor has used up its duty.
    int16_t heat[AXES];
    // For wind.h: how many more starts may go by the host's last report, and whether the cups were
    // turning too fast to have come to rest since.
    uint8_t wind_credit;
    bool cups_were_fast;
};

constexpr uint32_t RETAINED_MARK = 0x6B3C95A4;
constexpr uint16_t HUNG = 0xD06E;

extern Retained retained;
