-- Counts and sums the odd numbers that share no factor with 15015 and pass
-- Fermat's test to base 2. Every product stays below 2^53.
local size = tonumber(arg[1])

local function gcd(a, b)
  while b ~= 0 do a, b = b, a % b end
  return a
end

local function power_modulo(base, exponent, modulus)
  local power = 1
  while exponent > 0 do
    if exponent % 2 ~= 0 then power = power * base % modulus end
    base = base * base % modulus
    exponent = math.floor(exponent / 2)
  end
  return power
end

local count, sum = 0, 0
for candidate = 3, 2 * size + 1, 2 do
  if gcd(candidate, 15015) == 1 and power_modulo(2, candidate - 1, candidate) == 1 then
    count, sum = count + 1, sum + candidate
  end
end
io.write(string.format("%d\n%d\n", count, sum))
