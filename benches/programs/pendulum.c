/* Swings a pendulum. Prints how often it crossed the middle, and its last
   angle in millionths. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double GRAVITY = 9.81;

int main(int argc, char **argv)
{
    if (argc < 2)
        return 2;
    int64_t size = atoll(argv[1]), crossings = 0;
    double dt = argc > 2 ? atof(argv[2]) : 0.001, angle = 2, speed = 0;
    for (int64_t step = 0; step < size; step++) {
        speed -= sin(angle) * GRAVITY * dt;
        double previous = angle;
        angle += speed * dt;
        if (angle * previous < 0)
            crossings++;
    }
    printf("%" PRId64 "\n%" PRId64 "\n", crossings, (int64_t)floor(angle * 1000000));
    return 0;
}
