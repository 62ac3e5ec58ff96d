-- Runs the five-state busy beaver on a tape that is two stacks. Prints the
-- steps taken, the cells visited and the ones left on the tape.
local size = tonumber(arg[1])
local LEFT, RIGHT, HALTED = -1, 1, 5

local rules = {
  [0] = { 1, RIGHT, 1 }, { 1, LEFT, 2 },
  { 1, RIGHT, 2 }, { 1, RIGHT, 1 },
  { 1, RIGHT, 3 }, { 0, LEFT, 4 },
  { 1, LEFT, 0 }, { 1, LEFT, 3 },
  { 1, RIGHT, HALTED }, { 0, LEFT, 0 },
}

local before, after, before_depth, after_depth = {}, {}, 0, 0
local state, cell, steps, ones = 0, 0, 0, 0
repeat
  local rule = rules[state * 2 + cell]
  ones = ones + rule[1] - cell
  cell = 0
  if rule[2] == LEFT then
    after_depth = after_depth + 1
    after[after_depth] = rule[1]
    if before_depth > 0 then cell, before_depth = before[before_depth], before_depth - 1 end
  else
    before_depth = before_depth + 1
    before[before_depth] = rule[1]
    if after_depth > 0 then cell, after_depth = after[after_depth], after_depth - 1 end
  end
  state = rule[3]
  steps = steps + 1
until state == HALTED or steps >= size
io.write(string.format("%d\n%d\n%d\n", steps, before_depth + after_depth + 1, ones))
