/* Throws darts at the unit square. Prints how many land in the quarter circle,
   and how many of those in its inner half. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { MULTIPLIER = 48271, MODULUS = 2147483647 };

static double draw(int64_t *state)
{
    *state = *state * MULTIPLIER % MODULUS;
    return (double)*state / MODULUS;
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    int64_t size = atoll(argv[1]), state = 1, hits = 0, close = 0;
    for (int64_t dart = 0; dart < size; dart++) {
        double x = draw(&state);
        double y = draw(&state);
        double square = x * x + y * y;
        if (square <= 1) {
            hits++;
            if (square <= 0.25)
                close++;
        }
    }
    printf("%" PRId64 "\n%" PRId64 "\n", hits, close);
    return 0;
}
