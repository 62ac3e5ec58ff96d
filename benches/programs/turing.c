/* Runs the five-state busy beaver on a tape that is two stacks. Prints the
   steps taken, the cells visited and the ones left on the tape. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { LEFT = -1, RIGHT = 1, HALTED = 5 };

static const struct rule {
    int written, move, state;
} rules[5][2] = {
    {{1, RIGHT, 1}, {1, LEFT, 2}},
    {{1, RIGHT, 2}, {1, RIGHT, 1}},
    {{1, RIGHT, 3}, {0, LEFT, 4}},
    {{1, LEFT, 0}, {1, LEFT, 3}},
    {{1, RIGHT, HALTED}, {0, LEFT, 0}},
};

struct stack {
    int *items;
    size_t depth, capacity;
};

static void push(struct stack *stack, int item)
{
    if (stack->depth == stack->capacity) {
        stack->capacity = stack->capacity * 2 + 16;
        stack->items = realloc(stack->items, stack->capacity * sizeof *stack->items);
        if (!stack->items)
            exit(1);
    }
    stack->items[stack->depth++] = item;
}

static int pop_or_blank(struct stack *stack)
{
    return stack->depth ? stack->items[--stack->depth] : 0;
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    int64_t size = atoll(argv[1]), steps = 0, ones = 0;
    struct stack before = {0}, after = {0};
    int state = 0, cell = 0;
    do {
        struct rule rule = rules[state][cell];
        ones += rule.written - cell;
        if (rule.move == LEFT) {
            push(&after, rule.written);
            cell = pop_or_blank(&before);
        } else {
            push(&before, rule.written);
            cell = pop_or_blank(&after);
        }
        state = rule.state;
        steps++;
    } while (state != HALTED && steps < size);
    printf("%" PRId64 "\n%zu\n%" PRId64 "\n", steps, before.depth + after.depth + 1, ones);
    return 0;
}
