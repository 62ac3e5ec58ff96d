/* Move-to-front coding of pseudo-random symbols. Prints a hash of the codes. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ALPHABET = 64 };

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    int64_t size = atoll(argv[1]), state = 1, hash = 0;
    int table[ALPHABET];
    for (int i = 0; i < ALPHABET; i++)
        table[i] = i;
    for (int64_t i = 0; i < size; i++) {
        state = state * 48271 % 2147483647;
        int symbol = state % ALPHABET, code = 0;
        while (table[code] != symbol)
            code++;
        memmove(table + 1, table, code * sizeof *table);
        table[0] = symbol;
        hash = (hash * 31 + code) % 1000000007;
    }
    printf("%" PRId64 "\n", hash);
    return 0;
}
