-- Falling blocks: a bot tries every turn and column for each piece, and clears full rows.
local roll = require("random")
local ROUNDS = 10000
local shapes = {
  { { 0, 0 }, { 1, 0 }, { 2, 0 }, { 3, 0 } }, { { 0, 0 }, { 1, 0 }, { 0, 1 }, { 1, 1 } },
  { { 0, 0 }, { 1, 0 }, { 2, 0 }, { 1, 1 } }, { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 2, 1 } },
  { { 0, 0 }, { 0, 1 }, { 1, 1 }, { 2, 1 } },
}
local well, score = {}, 0

---@param x integer
---@param y integer
---@return boolean
local function free(x, y) return x >= 1 and x <= 10 and y >= 1 and y <= 20 and well[y][x] == 0 end

---@param piece integer[][]
---@param x integer
---@param y integer
---@return boolean
local function fits(piece, x, y)
  for _, c in ipairs(piece) do
    if not free(c[1] + x, c[2] + y) then return false end
  end
  return true
end

---@param piece integer[][]
---@return table
local function best_move(piece)
  local best = { worth = -99 }
  for _ = 1, 4 do
    local turned = {}
    for i, c in ipairs(piece) do turned[i] = { -c[2], c[1] } end
    piece = turned
    for x = 1, 10 do
      if fits(piece, x, 4) then
        local y, worth = 4, 0
        while fits(piece, x, y + 1) do y = y + 1 end
        for _, c in ipairs(piece) do
          local cx, cy = c[1] + x, c[2] + y
          worth = worth + cy - (free(cx, cy + 1) and 4 or 0)
        end
        if worth > best.worth then best = { worth = worth, piece = piece, x = x, y = y } end
      end
    end
  end
  return best
end

for _ = 1, ROUNDS do
  while #well < 20 do table.insert(well, 1, { 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 }) end
  local move = best_move(shapes[roll(5) + 1])
  if move.piece then
    for _, c in ipairs(move.piece) do well[c[2] + move.y][c[1] + move.x] = 1 end
    for y = 20, 1, -1 do
      local full = true
      for _, cell in ipairs(well[y]) do
        if cell == 0 then full = false break end
      end
      if full then table.remove(well, y) end
    end
    score = score + (20 - #well) * (20 - #well) * 100 + move.y - 1
  else
    well = {}
  end
end
print(score)
