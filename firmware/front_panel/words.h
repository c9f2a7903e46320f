// Lists of words in flash. The last letter of each has its highest bit set, which spares a byte.
#pragma once
#include <stdint.h>

namespace words {

constexpr uint8_t LAST = 0x80;

template <unsigned SIZE> struct List {
    uint8_t letters[SIZE];

    // From words that each end in a zero. None may be empty.
    template <unsigned LENGTH> constexpr explicit List(const char (&text)[LENGTH]) : letters{} {
        for (unsigned from = 0, to = 0; from < LENGTH; ++from) {
            if (text[from])
                letters[to++] = text[from] | (text[from + 1] ? 0 : LAST);
        }
    }
};

template <unsigned LENGTH> constexpr unsigned letters_in(const char (&text)[LENGTH]) {
    unsigned count = 0;
    for (const char letter : text)
        count += letter != 0;
    return count;
}

} // namespace words

#define WORDS(name, text) constexpr words::List<words::letters_in(text)> name ROM(text)
