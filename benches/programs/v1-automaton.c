/* Runs rule 30 on a row of booleans with dead cells beyond its ends. Prints how
   many cells were ever born or kept alive, and whether the first is alive at the end. */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 1001 };

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    int64_t size = atoll(argv[1]), total = 0;
    bool row[WIDTH + 2] = {[501] = true}, next[WIDTH + 2];
    for (int64_t generation = 0; generation < size; generation++) {
        for (int i = 1; i <= WIDTH; i++)
            next[i] = row[i - 1] != (row[i] | row[i + 1]);
        for (int i = 1; i <= WIDTH; i++) {
            total += next[i];
            row[i] = next[i];
        }
    }
    printf("%" PRId64 "\n%s\n", total, row[1] ? "True" : "False");
    return 0;
}
