-- Adds batches of entries to a balance that outgrows a signed 64-bit integer. A
-- string at the bottom of the stack marks where each batch ends.
local size = tonumber(arg[1])
local BATCH = 1000

local entries, top, state, balance = { "end" }, 1, 1, 9223372036854775000ULL
for _ = 1, size do
  for _ = 1, BATCH do
    state = state * 48271 % 2147483647
    top = top + 1
    entries[top] = state % 10000
  end
  local subtotal = 0
  while entries[top] ~= "end" do
    subtotal, top = subtotal + entries[top], top - 1
  end
  balance = balance + subtotal
end
io.write((tostring(balance):gsub("ULL", "")), "\n")
