/* Counts the palindromes in base 3, by spelling each number from both ends. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    int64_t size = atoll(argv[1]), count = 0;
    for (int64_t number = 1; number <= size; number++) {
        char forwards[64], backwards[64];
        size_t length = 0;
        for (int64_t rest = number; rest > 0; rest /= 3) {
            memmove(forwards + 1, forwards, length);
            forwards[0] = backwards[length++] = '0' + rest % 3;
        }
        count += memcmp(forwards, backwards, length) == 0;
    }
    printf("%" PRId64 "\n", count);
    return 0;
}
