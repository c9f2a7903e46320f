#include "mount/gearing.h"

#include <math.h>

#include "maths/vector.h"
#include "mount/mount.h"

namespace {

OUT_OF_LINE float steps_per_degree(uint8_t i) { return settings.steps_per_turn[i] * (1 / 360.0f); }

OUT_OF_LINE bool has_triangle(uint8_t i) {
    return settings.actuator[i] && !settings.tilt_feedback[i];
}

// Extending leads away from home.
float outward(uint8_t i, float value) { return mount::homes_upward(i) ? -value : value; }

OUT_OF_LINE float edges_per_mm(uint8_t i) { return outward(i, settings.pulses_per_mm[i] * 0.002f); }

// The hinge and the actuator's two pins make a triangle: length² = squares - product × cos(angle).
struct Triangle {
    float squares, product, retracted, closed;

    OUT_OF_LINE explicit Triangle(uint8_t i) {
        const uint32_t a = settings.base_arm_mm[i];
        const uint16_t b = settings.panel_arm_mm[i];
        squares = a * a + uint32_t(b) * b;
        product = a * uint16_t(2 * b);
        retracted = settings.retracted_mm[i];
        closed = angle(0);
    }

    OUT_OF_LINE float angle(float extension) const {
        const float length = retracted + extension;
        return arccosine((squares - length * length) / product);
    }
};

} // namespace

int32_t gearing::count_at(uint8_t i, float angle) {
    if (!has_triangle(i))
        return steps(i, angle);
    const Triangle hinge(i);
    const float open = hinge.closed + outward(i, angle - mount::home_angle(i));
    return lroundf((sqrtf(hinge.squares - hinge.product * cosine(open)) - hinge.retracted) *
                   edges_per_mm(i));
}

float gearing::angle_at(uint8_t i, int32_t count) {
    if (!has_triangle(i))
        return count / steps_per_degree(i);
    const Triangle hinge(i);
    return mount::home_angle(i) + outward(i, hinge.angle(count / edges_per_mm(i)) - hinge.closed);
}

int32_t gearing::steps(uint8_t i, float degrees) { return lroundf(degrees * steps_per_degree(i)); }

OUT_OF_LINE int32_t gearing::stroke(uint8_t i, uint8_t parts) {
    return lroundf((uint32_t(settings.stroke_mm[i]) * parts) * (1 / 64.0f) * edges_per_mm(i));
}

int32_t gearing::end_count(uint8_t i, bool high) {
    uint16_t at = settings.home_deg[i];
    if (high != mount::homes_upward(i)) {
        if (has_triangle(i))
            return stroke(i, 64);
        at = uint16_t(settings.min_deg[i]) + uint16_t(settings.max_deg[i]) - at;
    }
    return count_at(i, from_hundredths(int16_t(at)));
}
