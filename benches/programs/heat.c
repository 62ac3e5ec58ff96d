/* Lets heat spread along a rod. Prints the temperatures' sum of squares, in thousandths. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CELLS = 1000 };
static const double RATE = 0.25;

/* The two end cells keep their temperatures. */
static void relax(const double *from, double *to)
{
    to[0] = from[0];
    for (int i = 1; i < CELLS - 1; i++)
        to[i] = (from[i - 1] + from[i + 1] - from[i] - from[i]) * RATE + from[i];
    to[CELLS - 1] = from[CELLS - 1];
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    int64_t size = atoll(argv[1]);
    double rod[CELLS], next[CELLS], energy = 0;
    for (int i = 0; i < CELLS; i++)
        rod[i] = (i + 1) % 17 * 1.5;
    for (int64_t step = 0; step < size; step++) {
        relax(rod, next);
        relax(next, rod);
    }
    for (int i = CELLS - 1; i >= 0; i--)
        energy += rod[i] * rod[i];
    printf("%" PRId64 "\n", (int64_t)floor(energy * 1000));
    return 0;
}
