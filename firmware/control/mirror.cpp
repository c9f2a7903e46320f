#include "control/mirror.h"

#include "base/records.h"
#include "mount/geometry.h"

bool mirror::is_aimed() { return settings.aim == Aim::mirror; }

OUT_OF_LINE void mirror::halve(Vector &vector) {
    Vector target;
    geometry::to_mount(target, {from_hundredths(settings.target_azimuth),
                                from_hundredths(settings.target_elevation)});
    for (uint8_t i = 0; i < 3; ++i)
        target.v[i] += vector.v[i];
    vector.face(target.azimuth(), target.elevation());
}
