-- Writes numbers in Roman numerals. Prints their total length and the last in
-- alphabetical order.
local size = tonumber(arg[1])
local symbols = { "M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I" }
local worths = { 1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1 }

local function numeral(rest)
  local text = ""
  for i = 1, #symbols do
    while rest >= worths[i] do
      text, rest = text .. symbols[i], rest - worths[i]
    end
  end
  return text
end

local total, greatest = 0, ""
for number = 1, size do
  local text = numeral(number % 4000)
  total = total + #text
  if text > greatest then greatest = text end
end
io.write(string.format("%d\n%s\n", total, greatest))
