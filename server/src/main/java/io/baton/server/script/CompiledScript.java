package io.baton.server.script;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A script or a function, ready to run.
 *
 * @param name a script's SHA-1, or a function's name
 * @param code the interpreter's reference to it
 * @param flags null for a script without a shebang, which is judged command by command
 */
record CompiledScript(
        String name,
        Interpreter.Entrance entrance,
        int code,
        @Nullable Set<ScriptFlag> flags) {
    boolean isFunction() {
        return entrance == Interpreter.Entrance.FUNCTION;
    }

    boolean declares(ScriptFlag flag) {
        return flags != null && flags.contains(flag);
    }
}
