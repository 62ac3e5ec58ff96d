/* Adds batches of entries to a balance that outgrows a signed 64-bit integer. A
   marker at the bottom of the stack shows where each batch ends. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { BATCH = 1000, END = -1 };

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    int64_t size = atoll(argv[1]), state = 1, entries[BATCH + 1] = {END};
    uint64_t balance = 9223372036854775000;
    int top = 0;
    for (int64_t batch = 0; batch < size; batch++) {
        for (int i = 0; i < BATCH; i++) {
            state = state * 48271 % 2147483647;
            entries[++top] = state % 10000;
        }
        int64_t subtotal = 0;
        while (entries[top] != END)
            subtotal += entries[top--];
        balance += subtotal;
    }
    printf("%" PRIu64 "\n", balance);
    return 0;
}
