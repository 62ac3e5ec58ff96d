/* Follows a circular route of 2000 words for 200 * size steps. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LENGTH = 2000 };

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    const char *words[] = {"slow", "hurry", "west", "east", "south", "north"}, *route[LENGTH];
    int64_t steps = 200 * atoll(argv[1]), state = 1, x = 0, y = 0, stride = 1;
    for (int i = 0; i < LENGTH; i++) {
        state = state * 48271 % 2147483647;
        route[i] = words[state % 6];
    }
    for (int64_t step = 0; step < steps; step++) {
        const char *word = route[step % LENGTH];
        if (!strcmp(word, "north"))
            y += stride;
        else if (!strcmp(word, "south"))
            y -= stride;
        else if (!strcmp(word, "east"))
            x += stride;
        else if (!strcmp(word, "west"))
            x -= stride;
        else
            stride = strcmp(word, "slow") ? 3 : 1;
    }
    printf("%" PRId64 "\n%" PRId64 "\n", x, y);
    return 0;
}
