-- The same as tasks.xf, with a scheduler that wakes whichever coroutines are due.
local tasks, frames = tonumber(arg[1]), tonumber(arg[2])
local wakes, routines, due = 0, {}, {}
for i = 1, tasks do
    routines[i] = coroutine.wrap(function()
        while true do
            coroutine.yield(1)
            wakes = wakes + 1
        end
    end)
    due[i] = routines[i]()
end
for frame = 1, frames do
    for i = 1, tasks do
        if due[i] <= frame then due[i] = frame + routines[i]() end
    end
end
print(string.format("%.1f", wakes))
