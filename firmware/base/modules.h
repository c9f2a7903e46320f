// Which optional modules this image was linked with. images.mk lists them.
#pragma once
#include "base/protocol.h"
#include "port.h"

namespace modules {

constexpr uint8_t bit(Module module) { return 1 << uint8_t(module); }

// A bit for each.
uint8_t linked();
// The linker drops whatever depends on one that is not there.
ALWAYS_INLINE bool have(Module module) { return linked() & bit(module); }

} // namespace modules
