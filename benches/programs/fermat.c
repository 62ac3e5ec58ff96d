/* Counts and sums the odd numbers that share no factor with 15015 and pass
   Fermat's test to base 2. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t gcd(int64_t a, int64_t b)
{
    while (b != 0) {
        int64_t remainder = a % b;
        a = b;
        b = remainder;
    }
    return a;
}

static int64_t power_modulo(int64_t base, int64_t exponent, int64_t modulus)
{
    int64_t power = 1;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2 != 0)
            power = power * base % modulus;
        base = base * base % modulus;
    }
    return power;
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    int64_t size = atoll(argv[1]), count = 0, sum = 0;
    for (int64_t candidate = 3; candidate <= 2 * size + 1; candidate += 2) {
        if (gcd(candidate, 15015) == 1 && power_modulo(2, candidate - 1, candidate) == 1) {
            count++;
            sum += candidate;
        }
    }
    printf("%" PRId64 "\n%" PRId64 "\n", count, sum);
    return 0;
}
