// In place of the mirror. Flashed by hand onto one, this image has it face the sun, which sends the
// beam back into the sky.
#include "control/mirror.h"

bool mirror::is_aimed() { return false; }

void mirror::halve(Vector &) {}
