-- Lets heat spread along a rod. Prints the temperatures' sum of squares, in thousandths.
local size = tonumber(arg[1])
local CELLS, RATE = 1000, 0.25

-- The two end cells keep their temperatures.
local function relax(from, to)
  to[1] = from[1]
  for i = 2, CELLS - 1 do
    to[i] = (from[i - 1] + from[i + 1] - from[i] - from[i]) * RATE + from[i]
  end
  to[CELLS] = from[CELLS]
end

local rod, next_rod, energy = {}, {}, 0
for i = 1, CELLS do rod[i] = i % 17 * 1.5 end
for _ = 1, size do
  relax(rod, next_rod)
  relax(next_rod, rod)
end
for i = CELLS, 1, -1 do energy = energy + rod[i] * rod[i] end
io.write(string.format("%d\n", math.floor(energy * 1000)))
