local names = { "goblin", "bat", "slime", "skeleton" }

local total = 0
for round = 0, 2999 do
  local lines = {}
  for i = 0, 199 do
    lines[#lines + 1] = string.format("The %s hits for %d in turn %d", names[i % 4 + 1], round + i, i) .. "!"
  end
  local log = table.concat(lines, "\n")
  total = total + #log
  for i = 1, #log, 7 do
    if log:sub(i, i) == "e" then total = total + 1 end
  end
end
print(total)
