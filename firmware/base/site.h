// A place on the earth.
#pragma once
#include <stddef.h>
#include <stdint.h>

// In 0.00001°. It is laid out like these fields of the settings and of the readings.
struct __attribute__((packed, may_alias)) Site {
    int32_t latitude, longitude;
};

template <typename Record> Site &site_of(Record &record) {
    static_assert(offsetof(Record, longitude) - offsetof(Record, latitude) ==
                      offsetof(Site, longitude),
                  "not laid out like a site");
    return *reinterpret_cast<Site *>(reinterpret_cast<uint8_t *>(&record) +
                                     offsetof(Record, latitude));
}
