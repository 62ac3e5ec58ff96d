/* Draws numbers from a generator with a 60-bit modulus, and multiplies them
   together by the same modulus. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static const uint64_t MODULUS = 1000000000000000003, MULTIPLIER = 636413622384679300;

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    uint64_t size = atoll(argv[1]), state = 1, product = 1;
    for (uint64_t i = 1; i <= size; i++) {
        state = ((unsigned __int128)state * MULTIPLIER + i) % MODULUS;
        product = (unsigned __int128)product * state % MODULUS;
    }
    printf("%" PRIu64 "\n%" PRIu64 "\n", state, product);
    return 0;
}
