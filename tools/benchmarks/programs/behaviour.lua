local roll = require("random")

-- Each actor holds the function that it runs next.
---@type table<string, fun(a: table)>
local states = {}

---@param a table
---@param timer integer
---@param name string
local function enter(a, timer, name) a.timer, a.think = timer, states[name] end

function states.idle(a)
  a.timer = a.timer - 1
  if a.timer < 0 then enter(a, 20, "chase") end
end
function states.chase(a)
  a.x, a.timer = a.x + 2, a.timer - 1
  if a.timer < 0 then enter(a, 9, "flee") end
end
function states.flee(a)
  a.x, a.timer = a.x - 3, a.timer - 1
  if a.timer < 0 then enter(a, roll(30), "idle") end
end

local actors, total = {}, 0
for i = 1, 500 do actors[i] = { x = 0, timer = roll(30), think = states.idle } end
for _ = 1, 20000 do
  for _, a in ipairs(actors) do a:think() end
end
for _, a in ipairs(actors) do total = total + a.x end
print(total)
