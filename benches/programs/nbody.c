/* Moves a star and four planets in a plane, and prints their positions in millionths. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { BODIES = 5 };
static const double DT = 0.001;
static double xs[BODIES], ys[BODIES], x_speeds[BODIES], y_speeds[BODIES], masses[BODIES];

static void accelerate(int body)
{
    double ax = 0, ay = 0;
    for (int other = 0; other < BODIES; other++) {
        if (other == body)
            continue;
        double dx = xs[other] - xs[body], dy = ys[other] - ys[body];
        double square = dx * dx + dy * dy;
        double pull = masses[other] / (sqrt(square) * square);
        ax += dx * pull;
        ay += dy * pull;
    }
    x_speeds[body] += ax * DT;
    y_speeds[body] += ay * DT;
}

static void print_all(const double *positions)
{
    for (int body = 0; body < BODIES; body++)
        printf("%" PRId64 "\n", (int64_t)floor(positions[body] * 1000000));
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    int64_t size = atoll(argv[1]);
    masses[0] = 1;
    for (int body = 1; body < BODIES; body++) {
        xs[body] = body * body;
        y_speeds[body] = 1.0 / body;
        masses[body] = 0.0001;
    }
    for (int64_t step = 0; step < size; step++) {
        for (int body = 0; body < BODIES; body++)
            accelerate(body);
        for (int body = 0; body < BODIES; body++) {
            xs[body] += x_speeds[body] * DT;
            ys[body] += y_speeds[body] * DT;
        }
    }
    print_all(xs);
    print_all(ys);
    return 0;
}
