// The eight flags whose every use is shorter as a port.h Flag. Each is still its owner's alone.
#pragma once
#include "port.h"

namespace flags {

enum : uint8_t {
    WOKEN,
    MOTION_BUSY,
    LINE_WAITING,
    BUS_STUCK,
    DRAFTING,
    READING_DUE,
    EDITING,
    STALE
};

} // namespace flags
