/* Writes numbers in Roman numerals. Prints their total length and the last in
   alphabetical order. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROOM = 16, SYMBOLS = 13 };
static const char *const symbols[SYMBOLS] = {"M",  "CM", "D",  "CD", "C",  "XC", "L",
                                             "XL", "X",  "IX", "V",  "IV", "I"};
static const int worths[SYMBOLS] = {1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1};

static void numeral(int rest, char *text)
{
    text[0] = '\0';
    for (int i = 0; i < SYMBOLS; i++)
        for (; rest >= worths[i]; rest -= worths[i])
            strcat(text, symbols[i]);
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    int64_t size = atoll(argv[1]), total = 0;
    char text[ROOM], greatest[ROOM] = "";
    for (int64_t number = 1; number <= size; number++) {
        numeral(number % 4000, text);
        total += strlen(text);
        if (strcmp(text, greatest) > 0)
            strcpy(greatest, text);
    }
    printf("%" PRId64 "\n%s\n", total, greatest);
    return 0;
}
