/* Moves a tower of discs between three pegs. Prints the number of moves and the
   sum, over all moves, of the disc times the number of the peg it lands on. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_DISCS = 62 };
static int pegs[4][MOST_DISCS], heights[4];
static int64_t moves, checksum;

static void move_tower(int from, int to, int spare, int count)
{
    if (count == 0)
        return;
    move_tower(from, spare, to, count - 1);
    int disc = pegs[from][--heights[from]];
    pegs[to][heights[to]++] = disc;
    moves++;
    checksum += disc * to;
    move_tower(spare, to, from, count - 1);
}

int main(int argc, char **argv)
{
    if (argc != 2 || atoi(argv[1]) > MOST_DISCS)
        return 2;
    int size = atoi(argv[1]);
    for (int disc = size; disc > 0; disc--)
        pegs[1][heights[1]++] = disc;
    move_tower(1, 3, 2, size);
    printf("%" PRId64 "\n%" PRId64 "\n", moves, checksum);
    return 0;
}
