/* Steps three sequences: Fibonacci numbers, repeated squares, and their record sum. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { PRIME = 1000003 };

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    int64_t size = atoll(argv[1]), previous = 0, term = 1, square = 2, record = 0;
    for (int64_t step = 0; step < size; step++) {
        int64_t next = (previous + term) % PRIME;
        previous = term;
        term = next;
        square = (square * square + term) % PRIME;
        if (term + square > record)
            record = term + square;
    }
    printf("%" PRId64 "\n%" PRId64 "\n%" PRId64 "\n", term, square, record);
    return 0;
}
