/* Draws numbers from SplitMix64, stirs each into a xorshift state, and counts
   the results by their top four bits. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    uint64_t seed = 0, state = 88172645463325252u, buckets[16] = {0};
    for (long left = atol(argv[1]); left > 0; left--) {
        uint64_t z = seed += 0x9E3779B97F4A7C15u;
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9u;
        z = (z ^ z >> 27) * 0x94D049BB133111EBu;
        state ^= state << 13;
        state ^= state >> 7;
        state ^= z;
        buckets[state >> 60]++;
    }
    printf("%" PRIu64 "\n%" PRIu64 "\n", state, buckets[15]);
    return 0;
}
