-- Runs rule 30 on a row of booleans with dead cells beyond its ends. Prints how
-- many cells were ever born or kept alive, and whether the first is alive at the end.
local size = tonumber(arg[1])
local WIDTH = 1001

local row, next_row, total = {}, {}, 0
for i = 0, WIDTH + 1 do row[i] = i == 501 end
for _ = 1, size do
  for i = 1, WIDTH do next_row[i] = row[i - 1] ~= (row[i] or row[i + 1]) end
  for i = 1, WIDTH do
    if next_row[i] then total = total + 1 end
    row[i] = next_row[i]
  end
end
io.write(string.format("%d\n%s\n", total, row[1] and "True" or "False"))
