-- Steps three sequences: Fibonacci numbers, repeated squares, and their record sum.
local size = tonumber(arg[1])
local PRIME = 1000003

local previous, term, square, record = 0, 1, 2, 0
for _ = 1, size do
  previous, term = term, (previous + term) % PRIME
  square = (square * square + term) % PRIME
  record = math.max(record, term + square)
end
io.write(string.format("%d\n%d\n%d\n", term, square, record))
