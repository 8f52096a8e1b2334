-- One script on each line, each of which tries to reach or change what it may not, or needs a change of Redis to Lua.
x = 1
function f() end
redis = nil
KEYS = {}
_G = {}
_G.x = 1
redis.call = nil
string.rep = nil
cjson.encode = nil
math.pi = 3
rawset(_G, 'x', 1)
rawset(redis, 'call', 1)
table.insert(redis, 1)
setmetatable(_G, nil)
setmetatable(redis, {})
getmetatable(_G).__index = {}
getmetatable('').__index = {}
getmetatable('').__index.rep = nil
loadstring('x = 1')()
return loadstring(string.dump(function() return 1 end))()
return os
return io
return debug
return package
return require
return java
return dofile
return loadfile
return print
return getfenv
return setfenv
return newproxy
return _G[{}]
return {type(rawget(_G, 'redis')), type(rawget(_G, 'x')), type(getmetatable(redis)), type(getmetatable(redis.call))}
local names = {} for name in pairs(_G) do names[#names + 1] = name:match('^%a.*') end table.sort(names) return names
local names = {} for _, library in pairs({redis, string, table, math, coroutine, bit, struct, cjson}) do for name in pairs(library) do names[#names + 1] = name end end table.sort(names) return names
local t = {} for i = 1, 7999 do t[i] = i end return redis.call('rpush', KEYS[1], unpack(t))
local t = {} for i = 1, 7999 do t[i] = i end return {select('#', unpack(t, 2)), (pcall(unpack, t, 1))}
return cjson.decode([[ {"rows": [[1, 2], [3] ]} ]]).rows
return {"[[", '\'[[', [=[ [[ ]] ]=], [[a[[b]=]], 2 - 1} --[[ [[ ]] -- [[
return loadstring('return [[a[[b]]')()
local t, order = {}, {} for i = 1, 200 do t[('x'):rep(500) .. (1000 + i) .. ('x'):rep(500)] = i end for _, i in pairs(t) do order[#order + 1] = i end return order
local f = loadstring('return function(' .. ('p, '):rep(120) .. '...) local ' .. ('v, '):rep(70) .. 'w = ... return 1 end')() local n = 0 for i = 1, 20000 do n = n + coroutine.wrap(function() return (f()) end)() end return n
local f = loadstring('return function(' .. ('p, '):rep(198) .. '...) return arg.n + 1 end')() local n = 0 for i = 1, 20000 do n = n + coroutine.wrap(function() return (f()) end)() end return n
local t = {1, 2, 3} return {type(t[-2^31]), type(rawget(t, 2^31)), select('#', unpack(t, -2^31, -2^31 + 1))}
return {bit.tohex(65535, -2^31), bit.tohex(1, 2^31 - 1)}
return table.foreach(bit, function() return 1 end)
return {xpcall(function() local found = string.match('a', '[') end, function(problem) return problem end)}
