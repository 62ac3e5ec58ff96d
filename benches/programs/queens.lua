-- Counts the ways to place queens on a square board, by recursive backtracking.
local size = tonumber(arg[1])
local queens, solutions = {}, 0

local function is_safe(row, column)
  for back = 1, row do
    local other = queens[row - back]
    if other == column or other - column == back or column - other == back then return false end
  end
  return true
end

local function fill_row(row)
  if row == size then
    solutions = solutions + 1
    return
  end
  for column = 1, size do
    if is_safe(row, column) then
      queens[row] = column
      fill_row(row + 1)
    end
  end
end

fill_row(0)
io.write(string.format("%d\n", solutions))
