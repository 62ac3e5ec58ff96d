-- Move-to-front coding of pseudo-random symbols. Prints a hash of the codes.
local size = tonumber(arg[1])
local ALPHABET = 64

local symbols, state, hash = {}, 1, 0
for i = 0, ALPHABET - 1 do symbols[i] = i end
for _ = 1, size do
  state = state * 48271 % 2147483647
  local symbol, code = state % ALPHABET, 0
  while symbols[code] ~= symbol do code = code + 1 end
  for i = code, 1, -1 do symbols[i] = symbols[i - 1] end
  symbols[0] = symbol
  hash = (hash * 31 + code) % 1000000007
end
io.write(string.format("%d\n", hash))
