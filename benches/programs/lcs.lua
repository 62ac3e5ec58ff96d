-- The length of the longest common subsequence of two pseudo-random sequences.
local size = tonumber(arg[1])
local state = 1

local function draw()
  state = state * 48271 % 2147483647
  return state % 4
end

local across, row = {}, {}
for i = 1, size do across[i], row[i] = draw(), 0 end
for _ = 1, size do
  local letter, diagonal, best = draw(), 0, 0
  for i = 1, size do
    local above = row[i]
    if across[i] == letter then best = diagonal + 1 else best = math.max(best, above) end
    row[i], diagonal = best, above
  end
end
io.write(string.format("%d\n", row[size]))
