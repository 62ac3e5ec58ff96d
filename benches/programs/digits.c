/* Counts the numbers that the sum of their digits divides, and those that read
   the same backwards. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    int64_t size = atoll(argv[1]), divisible = 0, palindromes = 0;
    for (int64_t number = 1; number <= size; number++) {
        int64_t sum = 0, reversed = 0;
        for (int64_t rest = number; rest > 0; rest /= 10) {
            sum += rest % 10;
            reversed = reversed * 10 + rest % 10;
        }
        if (number % sum == 0)
            divisible++;
        if (reversed == number)
            palindromes++;
    }
    printf("%" PRId64 "\n%" PRId64 "\n", divisible, palindromes);
    return 0;
}
