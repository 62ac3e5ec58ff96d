-- Moves a star and four planets in a plane, and prints their positions in millionths.
local size = tonumber(arg[1])
local BODIES, DT = 5, 0.001
local xs, ys, x_speeds, y_speeds, masses = { 0 }, { 0 }, { 0 }, { 0 }, { 1 }

local function accelerate(body)
  local ax, ay = 0, 0
  for other = 1, BODIES do
    if other ~= body then
      local dx, dy = xs[other] - xs[body], ys[other] - ys[body]
      local square = dx * dx + dy * dy
      local pull = masses[other] / (math.sqrt(square) * square)
      ax, ay = ax + dx * pull, ay + dy * pull
    end
  end
  x_speeds[body] = x_speeds[body] + ax * DT
  y_speeds[body] = y_speeds[body] + ay * DT
end

local function print_all(positions)
  for body = 1, BODIES do
    io.write(string.format("%d\n", math.floor(positions[body] * 1000000)))
  end
end

for planet = 1, BODIES - 1 do
  local body = planet + 1
  xs[body], ys[body], masses[body] = planet * planet, 0, 0.0001
  x_speeds[body], y_speeds[body] = 0, 1 / planet
end
for _ = 1, size do
  for body = 1, BODIES do accelerate(body) end
  for body = 1, BODIES do
    xs[body] = xs[body] + x_speeds[body] * DT
    ys[body] = ys[body] + y_speeds[body] * DT
  end
end
print_all(xs)
print_all(ys)
