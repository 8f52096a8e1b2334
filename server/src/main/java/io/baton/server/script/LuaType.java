package io.baton.server.script;

import java.util.List;

/** The types of Lua value, in the order of the C API's numbers. */
enum LuaType {
    NONE("no value"),
    NIL("nil"),
    BOOLEAN("boolean"),
    POINTER("userdata"),
    NUMBER("number"),
    STRING("string"),
    TABLE("table"),
    FUNCTION("function"),
    USERDATA("userdata"),
    THREAD("thread");

    private static final List<LuaType> ALL = List.of(values());

    final String label;

    LuaType(String label) {
        this.label = label;
    }

    static LuaType numbered(int number) {
        return ALL.get(number + 1);
    }
}
