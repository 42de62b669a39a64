-- A little stack machine that runs a quest script, with its variables in a table under their names.
local roll = require("random")
local push, pop = table.insert, table.remove

-- Each day brings some gold, and a purse of 50 buys a level. Jumps count from 1.
local quest = {
  { "roll", 20 }, { "load", "gold" }, { "add" }, { "load", "level" }, { "add" }, { "store", "gold" },
  { "push", 49 }, { "load", "gold" }, { "less" }, { "jump-unless", 19 },
  { "load", "gold" }, { "push", 50 }, { "sub" }, { "store", "gold" },
  { "load", "level" }, { "push", 1 }, { "add" }, { "store", "level" },
  { "load", "days" }, { "push", 1 }, { "sub" }, { "store", "days" },
  { "load", "days" }, { "push", 1 }, { "less" }, { "jump-unless", 1 },
}

---@param code any[][]
---@param vars table<string, integer>
local function run(code, vars)
  local stack, pc = {}, 1
  while pc <= #code do
    local op = code[pc]
    local name = op[1]
    pc = pc + 1
    if name == "push" then
      push(stack, op[2])
    elseif name == "load" then
      push(stack, vars[op[2]])
    elseif name == "store" then
      vars[op[2]] = pop(stack)
    elseif name == "roll" then
      push(stack, roll(op[2]))
    elseif name == "add" then
      local b, a = pop(stack), pop(stack)
      push(stack, a + b)
    elseif name == "sub" then
      local b, a = pop(stack), pop(stack)
      push(stack, a - b)
    elseif name == "less" then
      local b, a = pop(stack), pop(stack)
      push(stack, a < b)
    elseif name == "jump-unless" then
      if not pop(stack) then pc = op[2] end
    end
  end
end

local total = 0
for _ = 1, 19000 do
  local vars = { gold = 0, level = 1, days = 40 }
  run(quest, vars)
  total = total + vars.gold + vars.level * 100
end
print(total)
