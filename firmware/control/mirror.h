// A mirror, which sends the sun to a target.
#pragma once
#include "maths/vector.h"

namespace mirror {

bool is_aimed();
// Turns the way to the sun, in the mount's frame, into the normal that is wanted.
void halve(Vector &vector);

} // namespace mirror
