-- Moves a tower of discs between three pegs. Prints the number of moves and the
-- sum, over all moves, of the disc times the number of the peg it lands on.
local size = tonumber(arg[1])
local pegs, heights = { {}, {}, {} }, { size, 0, 0 }
local moves, checksum = 0, 0

local function move_tower(from, to, spare, count)
  if count == 0 then return end
  move_tower(from, spare, to, count - 1)
  local disc = pegs[from][heights[from]]
  heights[from], heights[to] = heights[from] - 1, heights[to] + 1
  pegs[to][heights[to]] = disc
  moves, checksum = moves + 1, checksum + disc * to
  move_tower(spare, to, from, count - 1)
end

for height = 1, size do pegs[1][height] = size - height + 1 end
move_tower(1, 3, 2, size)
io.write(string.format("%d\n%d\n", moves, checksum))
