/* The length of the longest common subsequence of two pseudo-random sequences. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t state = 1;

static int draw(void)
{
    state = state * 48271 % 2147483647;
    return state % 4;
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    int size = atoi(argv[1]), best = 0;
    int *across = malloc(size * sizeof *across), *row = calloc(size, sizeof *row);
    if (!across || !row)
        return 1;
    for (int i = 0; i < size; i++)
        across[i] = draw();
    for (int down = 0; down < size; down++) {
        int letter = draw(), diagonal = 0;
        best = 0;
        for (int i = 0; i < size; i++) {
            int above = row[i];
            if (across[i] == letter)
                best = diagonal + 1;
            else if (above > best)
                best = above;
            row[i] = best;
            diagonal = above;
        }
    }
    printf("%d\n", best);
    return 0;
}
