package io.baton.server.script;

/** A function for scripts. It finds its arguments on the stack, and may throw {@link LuaError}. */
interface LuaFunction {
    /** Returns how many results it has pushed. */
    int call(LuaStack stack);
}
