package io.baton.server.script;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.platform.OffHeapBlock;
import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import party.iroiro.luajava.JFunction;
import party.iroiro.luajava.lua51.Lua51Natives;

/**
 * A Lua thread's stack, with strings as bytes. A Lua error outside {@link #call} would jump over the JVM's frames, so
 * nothing here runs a metamethod, and whatever may start a collection, and with it a finalizer, is done on a spare
 * thread whose stack is shallow.
 */
final class LuaStack {
    private static final int REGISTRY = -10000;
    private static final int MAX_PLAIN_PUSH_BYTES = 1 << 16;
    private static final int KEPT_BUFFER_BYTES = 1 << 16;
    private static final byte[] LITERAL_START = "return\"".getBytes(ISO_8859_1);

    private final Lua51Natives lua;
    private final long thread;
    private final long spare;
    private final ByteBuffer sourceBuffer;

    LuaStack(Lua51Natives lua, long thread, long spare) {
        this(lua, thread, spare, ByteBuffer.allocateDirect(KEPT_BUFFER_BYTES));
    }

    private LuaStack(Lua51Natives lua, long thread, long spare, ByteBuffer sourceBuffer) {
        this.lua = lua;
        this.thread = thread;
        this.spare = spare;
        this.sourceBuffer = sourceBuffer;
    }

    /** The stack of another thread of the same interpreter. */
    LuaStack of(long otherThread) {
        return otherThread == thread ? this : new LuaStack(lua, otherThread, spare, sourceBuffer);
    }

    boolean isSpare() {
        return thread == spare;
    }

    int size() {
        return lua.lua_gettop(thread);
    }

    void truncate(int size) {
        lua.lua_settop(thread, size);
    }

    void pop(int count) {
        lua.lua_settop(thread, -count - 1);
    }

    /** Makes room for more values, if Lua's limit allows. */
    boolean reserve(int slots) {
        return lua.lua_checkstack(thread, slots) != 0;
    }

    LuaType type(int index) {
        return LuaType.numbered(lua.lua_type(thread, index));
    }

    boolean isAbsent(int index) {
        return lua.lua_type(thread, index) <= 0;
    }

    /** Whether it is a string, or a number, which can stand for one. */
    boolean isText(int index) {
        return lua.lua_isstring(thread, index) != 0;
    }

    /** Whether it is a number, or a string that spells one. */
    boolean isNumeric(int index) {
        return lua.lua_isnumber(thread, index) != 0;
    }

    boolean bool(int index) {
        return lua.lua_toboolean(thread, index) != 0;
    }

    double number(int index) {
        return lua.lua_tonumber(thread, index);
    }

    /** The value must be {@linkplain #isText text}. */
    Bytes bytes(int index) {
        lua.lua_pushvalue(thread, index);
        lua.lua_xmove(thread, spare, 1);
        try {
            var view = (ByteBuffer) lua.luaJ_todirectbuffer(spare, -1);
            byte[] copy = new byte[view == null ? 0 : view.capacity()];
            if (view != null) {
                view.get(0, copy);
            }
            return Bytes.wrap(copy);
        } finally {
            lua.lua_settop(spare, -2);
        }
    }

    String text(int index) {
        return bytes(index).toString();
    }

    double numberArgument(int index, String function) {
        if (!isNumeric(index)) {
            throw LuaError.badArgument(index, function, "number expected, got " + type(index).label);
        }
        return number(index);
    }

    Bytes textArgument(int index, String function) {
        if (!isText(index)) {
            throw LuaError.badArgument(index, function, "string expected, got " + type(index).label);
        }
        return bytes(index);
    }

    void pushNil() {
        lua.lua_pushnil(thread);
    }

    /** The value of {@code cjson.null}. */
    void pushNullPointer() {
        lua.lua_pushlightuserdata(thread, 0);
    }

    void push(boolean value) {
        lua.lua_pushboolean(thread, value ? 1 : 0);
    }

    void push(double value) {
        lua.lua_pushnumber(thread, value);
    }

    void push(String text) {
        push(Bytes.of(text));
    }

    void push(Bytes text) {
        if (isPlain(text)) {
            lua.lua_pushstring(spare, text.toString());
        } else if (!load(asLiteral(text), "=string") || lua.lua_pcall(spare, 0, 1, 0) != 0) {
            lua.lua_settop(spare, -2);
            throw new OutOfMemoryError("no memory for a Lua string");
        }
        lua.lua_xmove(spare, thread, 1);
    }

    void pushFunction(JFunction function) {
        lua.luaJ_pushfunction(spare, function);
        lua.lua_xmove(spare, thread, 1);
    }

    void pushCopy(int index) {
        lua.lua_pushvalue(thread, index);
    }

    void pushTable(int elements, int fields) {
        lua.lua_createtable(spare, elements, fields);
        lua.lua_xmove(spare, thread, 1);
    }

    /** Pushes the compiled text, or else the compiler's message. Returns whether it compiled. */
    boolean pushCompiled(Bytes source, String name) {
        boolean compiled = load(source, name);
        lua.lua_xmove(spare, thread, 1);
        return compiled;
    }

    /** Pushes a field of the table at an index counted from the bottom. */
    LuaType pushField(int table, String name) {
        push(name);
        lua.lua_rawget(thread, table);
        return type(-1);
    }

    LuaType pushElement(int table, int position) {
        lua.lua_rawgeti(thread, table, position);
        return type(-1);
    }

    /** Replaces the key on top with the next key and its value, or with nothing at the end. */
    boolean next(int table) {
        return lua.lua_next(thread, table) != 0;
    }

    /** Pops a value into the table that is below it. */
    void setField(String name) {
        push(name);
        lua.lua_insert(thread, -2);
        setPair();
    }

    /** Pops a value into the table that is below it. */
    void setElement(int position) {
        lua.lua_rawseti(thread, -2, position);
    }

    /** Pops a key and a value into the table that is below them. */
    void setPair() {
        LuaType key = type(-2);
        if (key == LuaType.NIL || (key == LuaType.NUMBER && Double.isNaN(number(-2)))) {
            throw LuaError.of(key == LuaType.NIL ? "table index is nil" : "table index is NaN");
        }
        lua.lua_rawset(thread, -3);
    }

    /** Pushes a table with one field, whose value is a string. */
    void pushRecord(String field, Bytes value) {
        pushTable(0, 1);
        push(value);
        setField(field);
    }

    /** Moves the top value down to an index. */
    void insert(int index) {
        lua.lua_insert(thread, index);
    }

    /** Pops a value, and keeps it under the returned number until {@link #forget}. */
    int keep() {
        return lua.luaL_ref(thread, REGISTRY);
    }

    void pushKept(int reference) {
        lua.lua_rawgeti(thread, REGISTRY, reference);
    }

    void forget(int reference) {
        lua.luaL_unref(thread, REGISTRY, reference);
    }

    /** Calls the function below the arguments. If it fails, the error takes the results' place. */
    boolean call(int arguments, int results) {
        return lua.lua_pcall(thread, arguments, results, 0) == 0;
    }

    private boolean load(Bytes source, String name) {
        if (source.length() <= KEPT_BUFFER_BYTES) {
            sourceBuffer.put(0, source.array(), source.offset(), source.length());
            return lua.luaJ_loadbuffer(spare, sourceBuffer, source.length(), name) == 0;
        }
        var block = new OffHeapBlock(source.length());
        try {
            block.buffer().put(0, source.array(), source.offset(), source.length());
            return lua.luaJ_loadbuffer(spare, block.buffer(), source.length(), name) == 0;
        } finally {
            block.free();
        }
    }

    /** The binding pushes only C strings in UTF-8, so any other bytes go through the parser. */
    private static boolean isPlain(Bytes text) {
        if (text.length() > MAX_PLAIN_PUSH_BYTES) {
            return false;
        }
        for (int i = 0; i < text.length(); i++) {
            if (text.at(i) <= 0) {
                return false;
            }
        }
        return true;
    }

    private static Bytes asLiteral(Bytes text) {
        int escapes = 0;
        for (int i = 0; i < text.length(); i++) {
            escapes += needsEscape(text.at(i)) ? 1 : 0;
        }
        byte[] literal = Arrays.copyOf(LITERAL_START, LITERAL_START.length + text.length() + escapes + 1);
        int end = LITERAL_START.length;
        for (int i = 0; i < text.length(); i++) {
            byte next = text.at(i);
            if (needsEscape(next)) {
                literal[end++] = '\\';
            }
            literal[end++] = next == '\n' ? (byte) 'n' : next == '\r' ? (byte) 'r' : next;
        }
        literal[end] = '"';
        return Bytes.wrap(literal);
    }

    private static boolean needsEscape(byte value) {
        return value == '"' || value == '\\' || value == '\n' || value == '\r';
    }
}
