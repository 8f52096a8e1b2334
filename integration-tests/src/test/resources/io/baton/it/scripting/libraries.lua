-- One script on each line, for cjson, cmsgpack, struct and bit.
return cjson.encode({1, 'a/"\n\1\127\200', {}, {k={true, false, cjson.null}}, 0.1, 1e14, 1e15, -0.0, 1700000000123.5, 1e-7})
return {cjson.encode({[1]=1, [4]=4}), cjson.encode({[1.5]=1}), cjson.encode({[0]=1}), cjson.encode(nil)}
return cjson.encode({[1000]=1})
return cjson.encode({[true]=1})
return cjson.encode(0/0)
return cjson.encode(pcall)
return cjson.encode()
local t = {} t[1] = t return cjson.encode(t)
local json = cjson.new() json.encode_sparse_array(true) json.encode_invalid_numbers('null') json.encode_number_precision(3) return json.encode({{[99]=1}, 1/0, 3.14159, 12345})
local json = cjson.new() json.encode_invalid_numbers(true) return {json.encode(1/0), json.encode_invalid_numbers(), json.encode_keep_buffer('off'), json.encode_sparse_array()}
local json = cjson.new() json.encode_max_depth(1) return json.encode({{}})
local json = cjson.new() json.decode_max_depth(1) return json.decode('[[]]')
local json = cjson.new() json.decode_invalid_numbers(false) return json.decode('0x10')
cjson.encode_number_precision(15)
cjson.encode_keep_buffer('maybe')
cjson.decode_max_depth(1, 2)
return cjson.encode(cjson.decode(' {"a": [1, -2.5e2, "\\u00e9\\ud83d\\ude00\\n\\/\\u0000", null, true, {}]} '))
return {tostring(cjson.decode('0x1F')), tostring(cjson.decode('-Infinity')), tostring(cjson.decode('+1')), tostring(cjson.decode('007')), cjson.decode(5), tostring(cjson.null)}
local errors = {} for _, text in ipairs({'', '{', '[1,]', '[1 2]', '{"a"}', '{"a":1,}', '{1:2}', '{"a":1 2}', 'tru', 'nil', '-', '"a', '"\\x"', '"\\u12"', '"\\ud800"', '1 1', ']', '.5', '1.e', 'a\0'}) do errors[#errors + 1] = select(2, pcall(function() cjson.decode(text) end)) end return errors
return cjson.decode(string.rep('[', 2000))
return cjson.decode({})
return {pcall(cjson.decode, '{')}
return cmsgpack.pack(0, 127, 128, 255, 256, 65536, 2^32, -1, -32, -33, -128, -129, -32769, -2^31 - 1, 0.5, 0.1, 1/0, 2^63, true, nil, pcall)
return cmsgpack.pack('', string.rep('x', 32), string.rep('x', 256), {}, {1, {2}}, {a=1}, {[2]=1}, {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16})
local t = {} t[1] = t return cmsgpack.pack(t)
return cmsgpack.pack()
return cjson.encode({cmsgpack.unpack(cmsgpack.pack(1, -200, 2^40, -2^40, 0.1, 1.5, 'x', {a={1, 2}}, false, string.rep('y', 300)))})
local packed = cmsgpack.pack(1, 2, 3) return {{cmsgpack.unpack_one(packed)}, {cmsgpack.unpack_one(packed, 2)}, {cmsgpack.unpack_limit(packed, 2, 1)}, {cmsgpack.unpack('')}}
return cmsgpack.unpack_one('a', 5)
return cmsgpack.unpack_one('a', -1)
return cmsgpack.unpack('\220\255\255')
return cmsgpack.unpack('\193')
return {struct.pack('>bBhHiIl', -1, 255, -2, 3, -4, 5, -6), struct.pack('<i3fd', 70000, 1.5, 0.1), struct.pack('!4 b i x s c2 c0', 1, 2, 'ab', 'cde', 'fg'), struct.pack('>I16', 258)}
return {struct.unpack('>bBhHiIl', struct.pack('>bBhHiIl', -1, 255, -2, 3, -4, 5, -6))}
return {struct.unpack('Bc0sd', '\2abcd\0' .. struct.pack('d', 7))}
return {struct.unpack('dLc0', struct.pack('dLc0', 12, 3, 'abc'))}
return {struct.size('!8bdh'), struct.size('c10x'), struct.unpack('b', 'ab', 2)}
return struct.pack('i')
return struct.pack('c5', 'ab')
return struct.pack('z', 1)
return struct.pack('i33', 1)
return struct.pack('!3i', 1)
return struct.pack('>I2147483648', 1)
return struct.unpack('i', 'ab')
return struct.unpack('s', 'ab')
return struct.unpack('c0', 'ab')
return struct.unpack('b', 'ab', 0)
return struct.size('s')
return {bit.tobit(2^32 + 1), bit.tobit(2^31), bit.tobit(1.5), bit.band(7, 3, '1'), bit.bor(1, 2, 4), bit.bxor(1, 3), bit.bnot(0), bit.bswap(1)}
return {bit.lshift(1, 33), bit.rshift(-1, 28), bit.arshift(-256, 4), bit.rol(0x80000001, 1), bit.ror(1, 1)}
return {bit.tohex(255), bit.tohex(255, -4), bit.tohex(-1, 20), bit.tohex(1, 0), bit.tohex(65535, -2147483648)}
return bit.band(1, {})
