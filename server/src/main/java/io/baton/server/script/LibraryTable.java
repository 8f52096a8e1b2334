package io.baton.server.script;

import java.util.function.Consumer;

/** A Lua table that is being filled with a library's functions and constants. */
interface LibraryTable {
    void function(String name, LuaFunction function);

    /** Defines whatever value is pushed. */
    void value(String name, Consumer<LuaStack> pusher);

    default void constant(String name, double number) {
        value(name, stack -> stack.push(number));
    }

    default void constant(String name, String text) {
        value(name, stack -> stack.push(text));
    }
}
