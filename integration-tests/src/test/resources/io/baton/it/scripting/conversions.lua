-- One script on each line. All get the keys a and b, and the arguments x and 10.
return {KEYS, ARGV, #KEYS, select('#', ...)}
return {1, 2.9, -2.9, 'x', true, false, 7, nil, 8}
return {1e300, -1e300, 0/0, 2^53, 2^63}
return
return nil, 1
return function() end
return {ok='fine\r\nreally'}
return {err='MINE went wrong'}
return {err='oneword'}
return {1, {err='ERR inside'}, {ok=5}, {err=5}}
return {{double=3.5}, {double=1/0}, {double='3'}, {big_number='123\r\n4'}}
return {{map={a=1}}, {set={a=true}}, {map={}}, {map=1}}
return {{verbatim_string={format='md', string='a\nb'}}, {verbatim_string={format='txt'}}}
redis.setresp(3) return {true, false}
return setmetatable({}, {__index=function() error('touched') end})
return {redis.status_reply('x'), redis.error_reply('x'), redis.error_reply('-MY x\r\n'), redis.error_reply(''), redis.error_reply(1), redis.status_reply()}
return {redis.call('set', 'a', 'v'), redis.call('get', 'a'), redis.call('get', 'none'), redis.call('incr', 'b')}
local all = {} for i = 0, 255 do all[i + 1] = string.char(i) end redis.call('set', 'a', table.concat(all)) return redis.call('get', 'a')
redis.call('set', 'a', string.rep('\0\r\n"\\\255', 20000)) return redis.sha1hex(redis.call('get', 'a'))
redis.call('rpush', 'a', 1, 0.1, 1e15, 1e17, 2^53, -0, 1e100, 1700000000123.5, 1/0) return redis.call('lrange', 'a', 0, -1)
redis.call('hset', 'a', 'f', 'v') redis.setresp(3) return {redis.call('hgetall', 'a'), type(redis.call('get', 'none'))}
redis.call('sadd', 'a', 'm') redis.call('zadd', 'b', 1.5, 'm') redis.setresp(3) return {redis.call('smembers', 'a'), redis.call('zscore', 'b', 'm'), redis.call('zrange', 'b', 0, -1, 'withscores')}
redis.setresp(3) return redis.call('lolwut').verbatim_string.format
redis.call('select', 1) redis.call('set', 'a', 1) return redis.call('dbsize')
return {redis.call('blpop', 'a', 0), redis.call('bzpopmin', 'a', 0), redis.call('brpoplpush', 'a', 'b', 0)}
redis.call('xadd', 'a', '1-1', 'f', 'v') return {redis.call('xread', 'streams', 'a', 0), redis.pcall('xread', 'block', 0, 'streams', 'a', '$')}
redis.call('sadd', 'a', 'c', 'b', 'd', 'a') return redis.call('sort', 'a', 'by', 'nosort')
redis.call('set', 'a', 1, 'px', 1) for i = 1, 2000000 do end return redis.call('getdel', 'a')
return redis.pcall('wait', 0, 0)
return redis.call('publish', 'channel', 'message')
redis.call('set', 'a', 'v') return redis.call('incr', 'a')
redis.call('set', 'a', 'v') return redis.pcall('lpush', 'a', 1)
redis.call('set', 'a', 'v') return {pcall(redis.call, 'incr', 'a')}
redis.call('set', 'a', 'v') return select(2, xpcall(function() redis.call('incr', 'a') end, type))
return redis.call()
return redis.call('nothing')
return redis.call('object', 'nothing')
return redis.call('get')
return redis.call('get', {})
return {redis.pcall(), redis.pcall('get', true), redis.pcall('multi'), redis.pcall('eval', 'return 1', 0), redis.pcall('config', 'get', 'x')}
error('plain')
error('bare', 0)
error()
error(12)
error({err='MINE custom'})
error(redis.error_reply('MINE custom'))
return {pcall(error, {1})}
assert(false, 'claimed')
local x = nil + 1
return nothing
return redis.nothing()
return ('x'):nothing()
return (
return 'unfinished
return {redis.sha1hex(''), redis.sha1hex(1), redis.sha1hex({}), redis.REDIS_VERSION, redis.REDIS_VERSION_NUM, redis.replicate_commands(), redis.breakpoint()}
return {redis.LOG_DEBUG, redis.LOG_WARNING, redis.REPL_NONE, redis.REPL_AOF, redis.REPL_SLAVE, redis.REPL_ALL}
redis.sha1hex()
redis.setresp(4)
redis.setresp()
redis.set_repl(9)
redis.set_repl()
redis.log(redis.LOG_DEBUG, 'a', 1)
redis.log(1)
redis.log('x', 'y')
redis.log(9, 'y')
return redis.acl_check_cmd('get', 'a')
return redis.acl_check_cmd('nothing')
math.randomseed(42) return {tostring(math.random()), math.random(100), math.random(-5, 5)}
math.randomseed(-7) return math.random(1000000)
return math.random(0)
return math.random(2, 1)
return math.random(1, 2, 3)
return math.random('x')
return {tostring(1700000000123.5), string.format('%5.2f %q', 1.5, 'a\n'), ('a,b'):gsub(',', ';')}
return {string.find('abc', 'b'), string.find('a.c', '.', 1, true), string.match('key:12', '(%a+):(%d+)')}
local words = {} for word in ('a b'):gmatch('%S+') do table.insert(words, 1, word) end table.sort(words) return words
local counter = coroutine.wrap(function(a) local b = coroutine.yield(redis.call('incr', 'a') + a) return b end) return {counter(1), counter(5)}
return {coroutine.resume(coroutine.create(function() error('inner') end))}
return {unpack({1, 2, 3}, 2), unpack({1, 2, 3}, 2, 3)}
return {select('#', unpack({}, 1, 3)), select('#', unpack({}, 5, 1)), unpack({1}, 1, 1)}
return unpack({}, 1, 2147483647)
return unpack({}, -2147483648, 2147483647)
return unpack(nil)
for _ in pairs(nil) do end
for _ in ipairs(nil) do end
table.insert(nil, 1)
table.insert({}, 1, 2, 3)
return string.find(nil, 'x')
return string.find('x', '[')
return {pcall(string.rep)}
return loadstring('return ARGV[1]')()
return {loadstring('return (')}
local pieces = {'return ', '4', '2'} return load(function() return table.remove(pieces, 1) end)()
local function deep() return 1 + deep() end return deep()
local function deep() string.gsub('a', 'a', deep) end return (pcall(deep))
