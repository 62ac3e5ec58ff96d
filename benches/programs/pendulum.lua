-- Swings a pendulum. Prints how often it crossed the middle, and its last
-- angle in millionths.
local size, dt = tonumber(arg[1]), tonumber(arg[2] or 0.001)
local GRAVITY = 9.81

local angle, speed, crossings = 2, 0, 0
for _ = 1, size do
  speed = speed - math.sin(angle) * GRAVITY * dt
  local previous = angle
  angle = angle + speed * dt
  if angle * previous < 0 then crossings = crossings + 1 end
end
io.write(string.format("%d\n%d\n", crossings, math.floor(angle * 1000000)))
