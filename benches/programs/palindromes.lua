-- Counts the palindromes in base 3, by spelling each number from both ends.
local count = 0
for number = 1, tonumber(arg[1]) do
    local rest, forwards, backwards = number, "", ""
    while rest > 0 do
        local digit = rest % 3
        forwards, backwards = digit .. forwards, backwards .. digit
        rest = math.floor(rest / 3)
    end
    if forwards == backwards then
        count = count + 1
    end
end
print(count)
