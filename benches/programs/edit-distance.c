/* The edit distance between two generated strings, keeping two rows of the table. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *generate(long size, long *state)
{
    char *text = malloc(size);
    for (long i = 0; i < size; i++)
        text[i] = 'a' + (*state = *state * 48271 % 2147483647) % 4;
    return text;
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    long size = atol(argv[1]), state = 1;
    char *first = generate(size, &state), *second = generate(size, &state);
    long *above = malloc((size + 1) * sizeof *above), *row = malloc((size + 1) * sizeof *row);
    for (long j = 0; j <= size; j++)
        above[j] = j;
    for (long i = 0; i < size; i++) {
        row[0] = i + 1;
        for (long j = 0; j < size; j++) {
            long best = above[j] + (first[i] != second[j]);
            if (above[j + 1] + 1 < best)
                best = above[j + 1] + 1;
            if (row[j] + 1 < best)
                best = row[j] + 1;
            row[j + 1] = best;
        }
        memcpy(above, row, (size + 1) * sizeof *row);
    }
    printf("%ld\n", above[size]);
    return 0;
}
