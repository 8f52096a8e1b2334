-- One script on each line, each of which tries to reach or change what it may not.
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
