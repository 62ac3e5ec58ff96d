/* Counts the ways to place queens on a square board, by recursive backtracking. */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static int size, *queens;
static int64_t solutions;

static bool is_safe(int row, int column)
{
    for (int back = 1; back <= row; back++) {
        int other = queens[row - back];
        if (other == column || other - column == back || column - other == back)
            return false;
    }
    return true;
}

static void fill_row(int row)
{
    if (row == size) {
        solutions++;
        return;
    }
    for (int column = 1; column <= size; column++) {
        if (is_safe(row, column)) {
            queens[row] = column;
            fill_row(row + 1);
        }
    }
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    size = atoi(argv[1]);
    queens = malloc(size * sizeof *queens);
    if (!queens)
        return 1;
    fill_row(0);
    printf("%" PRId64 "\n", solutions);
    return 0;
}
