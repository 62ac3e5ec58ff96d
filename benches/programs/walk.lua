-- Follows a circular route of 2000 words for 200 * size steps.
local words, route = {"slow", "hurry", "west", "east", "south", "north"}, {}
local state, x, y, stride = 1, 0, 0, 1
for i = 1, 2000 do
  state = state * 48271 % 2147483647
  route[i] = words[state % 6 + 1]
end
for step = 0, 200 * tonumber(arg[1]) - 1 do
  local word = route[step % 2000 + 1]
  if word == "north" then y = y + stride
  elseif word == "south" then y = y - stride
  elseif word == "east" then x = x + stride
  elseif word == "west" then x = x - stride
  elseif word == "slow" then stride = 1
  else stride = 3 end
end
print(x)
print(y)
