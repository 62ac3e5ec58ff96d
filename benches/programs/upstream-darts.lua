-- Throws darts at the unit square. Prints how many land in the quarter circle,
-- and how many of those in its inner half.
local size = tonumber(arg[1])
local MULTIPLIER, MODULUS = 48271, 2147483647

local state, hits, close = 1, 0, 0
for _ = 1, size do
  state = state * MULTIPLIER % MODULUS
  local x = state / MODULUS
  state = state * MULTIPLIER % MODULUS
  local y = state / MODULUS
  local square = x * x + y * y
  if square <= 1 then
    hits = hits + 1
    if square <= 0.25 then close = close + 1 end
  end
end
io.write(string.format("%d\n%d\n", hits, close))
