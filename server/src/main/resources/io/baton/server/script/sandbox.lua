-- Builds the globals that scripts see. Stock Lua has no read-only tables, so each shared table hides behind an empty
-- proxy, and the functions that ignore metatables are taught about proxies. Scripts can reach no upvalue of this file.

-- provided: table<string, table>, the libraries written in Java.
-- loadingApi: table, what `redis` is while a function library loads.
-- checkpoint, checkMemory: fun(): string?, the reason to stop the script, if there is one.
local provided, loadingApi, checkpoint, checkMemory = ...

local error, getmetatable, newproxy, next, pcall = error, getmetatable, newproxy, next, pcall
local rawget, rawset, getinfo, sethook = rawget, rawset, debug.getinfo, debug.sethook
local setfenv, setmetatable, tonumber, tostring, type, xpcall = setfenv, setmetatable, tonumber, tostring, type, xpcall
local byte, concat, gsub, match = string.byte, table.concat, string.gsub, string.match

local INSTRUCTIONS_PER_CHECKPOINT = 100000
local MAX_RESULTS = 8000
local MAX_PATTERN_DEPTH = 2000
local MAX_SOURCE_BYTES = 2 ^ 30
local READ_ONLY = "Attempt to modify a readonly table"

-- C's locale belongs to the process, and a JVM that embeds the server adopts its user's. The classes of characters
-- differ only in a locale of 8-bit characters, and others are left alone, because the host may rely on them.
os.setlocale("C", "numeric")
os.setlocale("C", "collate")
if match("\228", "%a") then os.setlocale("C", "ctype") end

local hidden = {} ---@type table<table, table> What each proxy stands for.

local function refuseWrite() error(READ_ONLY, 2) end
local function refuseMissing(_, name)
  if type(name) ~= "string" and type(name) ~= "number" then
    error("Second argument to luaProtectedTableError must be a string or number", 2)
  end
  error("Script attempted to access nonexistent global variable '" .. name .. "'", 2)
end

local function seal(contents, shownMetatable)
  local proxy = setmetatable({}, { __index = contents, __newindex = refuseWrite, __metatable = shownMetatable or false })
  hidden[proxy] = contents
  return proxy
end

local function strict(contents) return setmetatable(contents, { __index = refuseMissing }) end

local function copy(from, names)
  local to = {}
  for name, value in next, from do
    if not names or match(names, "%f[%w_]" .. name .. "%f[^%w_]") then to[name] = value end
  end
  return to
end

local globals = copy(_G, "_VERSION assert error gcinfo ipairs rawequal select tonumber tostring type ")
local libraries = { string = copy(string), table = copy(table), math = copy(math), coroutine = copy(coroutine) }

-- Stopping. Once a script must stop, every instruction fails, so catching the error gains it nothing.

local stopping ---@type string? Why, if the script must stop.
local hook, run
local function stopFor(reason)
  if reason then
    stopping = reason
    sethook(hook, "", 1)
    error({ err = reason })
  end
end
function hook()
  local reason = checkpoint()
  if reason and getinfo(2, "f").func ~= run then stopFor(reason) end
end

-- The collector works in whole cycles, one each time memory has doubled, and each cycle finalizes the tripwire. A
-- finalizer that falls due at the deepest call fails before it has laid the next, so whoever catches an error does that.
local laid = setmetatable({}, { __mode = "v" })
local function watchMemory()
  if laid.tripwire then return end
  local tripwire = newproxy(true)
  getmetatable(tripwire).__gc = watchMemory
  laid.tripwire, tripwire = tripwire, nil
  stopFor(checkMemory())
end
debug.getregistry()[watchMemory] = true -- Or what the finalizer calls would be finalized along with it.
collectgarbage("setstepmul", 0)

-- Each coroutine has its own hook, so whoever catches one's error must learn of the stop.
local function unlessStopping(...)
  watchMemory()
  stopFor(stopping)
  return ...
end
local resume = coroutine.resume
function libraries.coroutine.resume(...) return unlessStopping(resume(...)) end

for _, name in next, { "create", "wrap" } do
  local original = coroutine[name]
  libraries.coroutine[name] = function(body)
    if type(body) ~= "function" or getinfo(body, "S").what == "C" then
      error("bad argument #1 to '" .. name .. "' (Lua function expected)")
    end
    return original(function(...)
      sethook(hook, "", INSTRUCTIONS_PER_CHECKPOINT)
      return body(...)
    end)
  end
end

local collectgarbage = collectgarbage
local UNTUNABLE = { stop = 0, restart = 0, setpause = 200, setstepmul = 200 }
function globals.collectgarbage(option, ...)
  -- C reads the option only as far as its first zero byte.
  return UNTUNABLE[type(option) == "string" and match(option, "^%Z*")] or collectgarbage(option, ...)
end

-- Errors.

local running ---@type function? What the server called.

-- The source, line and short name of the innermost frame that is the script's. A tail call leaves no frame, and is
-- taken to be the last line of what the server called.
local function locate()
  for level = 2, 12 do
    local frame = getinfo(level, "Sl")
    if not frame then break end
    if frame.currentline > 0 and frame.source ~= "=sandbox" then
      return frame.source, frame.currentline, frame.short_src
    end
  end
  local about, last = getinfo(running, "SL"), 1
  for line in next, about.activelines or {} do last = line > last and line or last end
  return about.source, last, about.short_src
end

local function position()
  local _, line, name = locate()
  return name .. ":" .. line .. ": "
end

local function fail(message) error(position() .. message, 0) end

-- An error of a function that is wrapped here names the wrapper, where it should name the script.
local function relocated(message)
  local unplaced = match(message, "^sandbox:%d+: (.*)")
  return unplaced and position() .. unplaced or message
end

-- Gives { text, source, line, whether the error is counted already }.
local function describe(problem)
  local source, line = locate()
  if type(problem) == "table" then
    return { rawget(problem, "err"), source, line, rawget(problem, "ignore_error_stats_update") }
  end
  return { "ERR " .. relocated(tostring(problem)), source, line }
end

local function settle(succeeded, ...)
  if succeeded then return true, ... end
  unlessStopping()
  local problem = ...
  local text = type(problem) == "table" and rawget(problem, "err") or problem
  if type(text) == "string" then return false, relocated(text) end
  return false, problem
end
function globals.pcall(...) return settle(pcall(...)) end

function globals.xpcall(body, handler)
  -- A handler that the hook's error reaches would run with the hook off.
  return unlessStopping(xpcall(body, function(problem)
    if stopping then return problem end
    watchMemory()
    return handler(type(problem) == "string" and relocated(problem) or problem)
  end))
end

-- Raw access.

local function expectTable(value, name)
  if type(value) ~= "table" then
    fail("bad argument #1 to '" .. name .. "' (table expected, got " .. type(value) .. ")")
  end
end

function globals.rawget(t, ...) return rawget(hidden[t] or t, ...) end
function globals.next(t, key) return next(hidden[t] or t, key) end
local nextThroughProxy = globals.next
function globals.pairs(t)
  expectTable(t, "pairs")
  return hidden[t] and nextThroughProxy or next, t, nil
end
function globals.getmetatable(...) return getmetatable(...) or nil end
function globals.rawset(t, ...)
  if hidden[t] then error(READ_ONLY, 0) end
  return rawset(t, ...)
end
function globals.setmetatable(t, ...)
  if hidden[t] then error(READ_ONLY, 0) end
  return setmetatable(t, ...)
end
local foreach, insert = table.foreach, table.insert
function libraries.table.foreach(t, ...) return foreach(hidden[t] or t, ...) end
function libraries.table.insert(t, ...)
  if hidden[t] then error(READ_ONLY, 0) end
  insert(t, ...)
end

-- Bounds that Lua's C code lacks.

local unpack = unpack
function globals.unpack(t, ...)
  expectTable(t, "unpack")
  local first, last = ...
  local from, to = tonumber(first) or 1, tonumber(last) or #t
  -- C would wrap an index beyond 32 bits around, and overflow when it counts the results.
  local wraps = not (from >= -2 ^ 31 and from < 2 ^ 31 and to >= -2 ^ 31 and to < 2 ^ 31)
  if to < from then return end
  if wraps or to - from >= MAX_RESULTS then fail("too many results to unpack") end
  return unpack(t, ...) -- Each argument takes the room of a result.
end

-- The matcher recurses once for each quantifier and parenthesis.
local function checkPattern(pattern)
  local _, depth = gsub(pattern, "[?*+%-()]", "")
  if depth > MAX_PATTERN_DEPTH then fail("pattern too complex") end
end
local function isLong(pattern) return type(pattern) == "string" and #pattern > MAX_PATTERN_DEPTH end
local find, gmatch = string.find, string.gmatch
function libraries.string.find(text, pattern, start, plain)
  if not plain and isLong(pattern) then checkPattern(pattern) end
  return find(text, pattern, start, plain)
end
function libraries.string.match(text, pattern, start)
  if isLong(pattern) then checkPattern(pattern) end
  return match(text, pattern, start)
end
function libraries.string.gmatch(text, pattern)
  if isLong(pattern) then checkPattern(pattern) end
  return gmatch(text, pattern)
end
libraries.string.gfind = libraries.string.gmatch
function libraries.string.gsub(text, pattern, replacement, limit)
  if isLong(pattern) then checkPattern(pattern) end
  return gsub(text, pattern, replacement, limit)
end

-- Loading.

local environment = seal(strict(globals), seal({ __index = refuseMissing }))
local loadstring = loadstring

local rep, sub = string.rep, string.sub

local function afterQuoted(text, at)
  local special = "[\\" .. sub(text, at, at) .. "]"
  at = find(text, special, at + 1)
  while at and sub(text, at, at) == "\\" do at = find(text, special, at + 2) end
  return (at or #text) + 1
end

-- Redis's Lua allows [[ within [[ and ]], and this build does not. Brackets with equals signs mean the same in both.
local function withWideBrackets(text)
  local pieces, copied, at, longestRun = {}, 1, 1, 0
  for signs in gmatch(text, "=+") do longestRun = #signs > longestRun and #signs or longestRun end
  local wide = rep("=", longestRun + 1)
  while true do
    at = find(text, "[\"'%[%-]", at)
    if not at then return concat(pieces) .. sub(text, copied) end
    local isComment = sub(text, at, at + 1) == "--"
    local signs, inside = match(text, "^%[(=*)%[()", isComment and at + 2 or at)
    if signs then
      local closer, last = find(text, "]" .. signs .. "]", inside, true)
      if closer and signs == "" then
        pieces[#pieces + 1] = sub(text, copied, inside - 2) .. wide .. sub(text, inside - 1, closer) .. wide
        copied = last
      end
      at = (last or #text) + 1
    elseif isComment then
      at = find(text, "[\r\n]", at) or #text + 1
    else
      at = match(text, "^[\"']", at) and afterQuoted(text, at) or at + 1
    end
  end
end

function globals.loadstring(text, name)
  -- The scanner counts the equals signs of a bracket in 32 bits.
  if type(text) == "string" and #text >= MAX_SOURCE_BYTES then return nil, "chunk is too long" end
  -- After a space, the mark of a binary chunk is a syntax error.
  local chunk, problem = loadstring(type(text) == "string" and byte(text) == 27 and " " .. text or text, name)
  if not chunk and find(problem, "nesting of [[...]] is deprecated", 1, true) then
    chunk, problem = loadstring(withWideBrackets(text), name or text)
  end
  if chunk then return setfenv(chunk, environment) end
  return unlessStopping(nil, problem)
end

-- No script runs while the parser does, for a collection that it caused could free what the parser holds.
function globals.load(reader, name)
  if type(reader) ~= "function" then fail("bad argument #1 to 'load' (function expected, got " .. type(reader) .. ")") end
  local pieces = {}
  while true do
    local succeeded, piece = pcall(reader)
    if not succeeded then return unlessStopping(nil, piece) end
    if piece == nil or piece == "" then return globals.loadstring(concat(pieces), name or "=(load)") end
    if type(piece) ~= "string" and type(piece) ~= "number" then return nil, "reader function must return a string" end
    pieces[#pieces + 1] = piece
  end
end

-- Assembly.

for name, functions in next, provided do
  libraries[name] = libraries[name] or {}
  for key, value in next, functions do libraries[name][key] = value end
end
for name, library in next, libraries do globals[name] = seal(library) end
globals._G = environment

local stringMetatable = getmetatable("")
stringMetatable.__index = libraries.string
stringMetatable.__metatable = seal({ __index = globals.string })

local loadingGlobals = strict({ redis = seal(strict(loadingApi), seal({ __index = refuseMissing })) })
local environmentMetatable = debug.getmetatable(environment)
local threadGlobals = _G
for name in next, copy(threadGlobals) do threadGlobals[name] = nil end

-- What the server calls. Each gives whether the code succeeded, and its result or a description of its error.

function run(visible, body, first, second)
  environmentMetatable.__index, running, stopping = visible, body, nil
  sethook(hook, "", INSTRUCTIONS_PER_CHECKPOINT)
  local succeeded, outcome = xpcall(function()
    watchMemory()
    if first then return (body(first, second)) end
    return (body())
  end, describe)
  globals.KEYS, globals.ARGV = nil, nil
  return succeeded, outcome
end

return {
  -- For an error of the Java function that is running, as Lua's own libraries would give it.
  position = function() return getinfo(3, "S").what == "C" and "" or position() end,
  compile = function(text, name)
    stopping = nil
    return globals.loadstring(text, name)
  end,
  unhook = sethook,
  runLibrary = function(chunk) return run(loadingGlobals, chunk) end,
  runFunction = function(callback, keys, arguments) return run(globals, callback, keys, arguments) end,
  runScript = function(chunk, keys, arguments)
    globals.KEYS, globals.ARGV = keys, arguments
    return run(globals, chunk)
  end,
}
