/* Heapsort of generated integers, ten times over. */
#include <stdio.h>
#include <stdlib.h>

static void sift(long *items, long root, long end)
{
    long held = items[root];
    for (long child; (child = 2 * root + 1) < end; root = child) {
        if (child + 1 < end && items[child + 1] >= items[child])
            child++;
        if (items[child] < held)
            break;
        items[root] = items[child];
    }
    items[root] = held;
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    long size = atol(argv[1]), state = 1, sum = 0, *items = malloc(size * sizeof *items);
    for (int round = 0; round < 10; round++) {
        for (long i = 0; i < size; i++)
            items[i] = state = state * 48271 % 2147483647;
        for (long root = size / 2 - 1; root >= 0; root--)
            sift(items, root, size);
        for (long end = size - 1; end > 0; end--) {
            long greatest = items[0];
            items[0] = items[end];
            items[end] = greatest;
            sift(items, 0, end);
        }
        sum += items[size / 3];
    }
    printf("%ld\n", sum);
    return 0;
}
