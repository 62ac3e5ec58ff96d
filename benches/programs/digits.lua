-- Counts the numbers that the sum of their digits divides, and those that read
-- the same backwards.
local size = tonumber(arg[1])

local divisible, palindromes = 0, 0
for number = 1, size do
  local rest, sum, reversed = number, 0, 0
  while rest > 0 do
    local digit = rest % 10
    sum, reversed = sum + digit, reversed * 10 + digit
    rest = (rest - digit) / 10
  end
  if number % sum == 0 then divisible = divisible + 1 end
  if reversed == number then palindromes = palindromes + 1 end
end
io.write(string.format("%d\n%d\n", divisible, palindromes))
