-- Snake arena: bots steer round each other towards food, on a board keyed by cell number.
local roll = require("random")
local ROUNDS = 14000
local SIZE = 64
local headings = { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
local taken, snakes, score = {}, {}, 0

---@param x integer
---@param y integer
---@return integer
local function cell(x, y) return y * SIZE + x end

---@return table
local function hatch()
  return { x = roll(SIZE), y = roll(SIZE), heading = roll(4), grow = 4, body = {}, food = roll(SIZE * SIZE) }
end

---@param s table
---@return table[]
local function options(s)
  local moves = {}
  for turn = -1, 1 do
    local h = (s.heading + turn) % 4
    local x, y = (s.x + headings[h + 1][1]) % SIZE, (s.y + headings[h + 1][2]) % SIZE
    if not taken[cell(x, y)] then moves[#moves + 1] = { x = x, y = y, heading = h } end
  end
  return moves
end

---@param s table
---@return table snake a new one if this one is boxed in
local function crawl(s)
  local body, food = s.body, s.food
  local move, least = nil, math.huge
  for _, m in ipairs(options(s)) do
    local far = math.abs(m.x - food % SIZE) + math.abs(m.y - math.floor(food / SIZE))
    if far < least then move, least = m, far end
  end
  if not move then
    for _, key in ipairs(body) do taken[key] = nil end
    score = score - #body
    return hatch()
  end
  s.x, s.y, s.heading = move.x, move.y, move.heading
  local head = cell(s.x, s.y)
  body[#body + 1], taken[head] = head, s
  if head == food then s.grow, s.food, score = s.grow + 3, roll(SIZE * SIZE), score + 10 end
  if s.grow > 0 then s.grow = s.grow - 1 else taken[table.remove(body, 1)] = nil end
  return s
end

for i = 1, 16 do snakes[i] = hatch() end
for _ = 1, ROUNDS do
  for i, s in ipairs(snakes) do snakes[i] = crawl(s) end
end
for _, s in ipairs(snakes) do score = score + #s.body end
print(score)
