-- Match-three on a board of names: swap, clear the runs, let the rest fall, and refill.
local roll = require("random")
local colours = { "ruby", "jade", "topaz", "opal", "pearl", "onyx" }
local board, score = {}, 0 -- Columns, each from the bottom up.

---@return string
local function new_gem() return colours[roll(6) + 1] end

---@return table[]
local function find_runs()
  local runs = {}
  for x = 1, 8 do
    for y = 1, 8 do
      local g = board[x][y]
      if x <= 6 and board[x + 1][y] == g and board[x + 2][y] == g then
        runs[#runs + 1] = { x = x, y = y, dx = 1, dy = 0 }
      end
      if y <= 6 and board[x][y + 1] == g and board[x][y + 2] == g then
        runs[#runs + 1] = { x = x, y = y, dx = 0, dy = 1 }
      end
    end
  end
  return runs
end

---@param runs table[]
local function clear_runs(runs)
  for _, r in ipairs(runs) do
    for i = 0, 2 do board[r.x + r.dx * i][r.y + r.dy * i] = "gone" end
  end
  for _, column in ipairs(board) do
    for y = 8, 1, -1 do
      if column[y] == "gone" then table.remove(column, y) end
    end
    while #column < 8 do column[#column + 1] = new_gem() end
  end
end

for x = 1, 8 do
  board[x] = {}
  for y = 1, 8 do board[x][y] = new_gem() end
end
for turn = 0, 319999 do
  local x, y, across = roll(7) + 1, roll(7) + 1, roll(2)
  local nx, ny = x + across, y + 1 - across
  board[x][y], board[nx][ny] = board[nx][ny], board[x][y]
  local runs = find_runs()
  -- Every fourth swap is free, so that the board never locks up.
  if #runs == 0 and turn % 4 > 0 then board[x][y], board[nx][ny] = board[nx][ny], board[x][y] end
  while #runs > 0 do
    score = score + #runs
    clear_runs(runs)
    runs = find_runs()
  end
end
print(score)
