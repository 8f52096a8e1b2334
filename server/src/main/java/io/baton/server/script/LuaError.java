package io.baton.server.script;

import static java.util.Objects.requireNonNull;

/** Thrown by a Java function that Lua called, to raise a Lua error in the script. */
final class LuaError extends RuntimeException {
    /** How the script sees it. */
    enum Form {
        /** A string that begins with the caller's position, as from Lua's own libraries. */
        PLACED,
        /** A table with the field {@code err}, as from the {@code redis} API. */
        REPLY,
        /** The value that is on top of the stack. */
        PUSHED
    }

    private final Form form;

    private LuaError(Form form, String text) {
        super(text, null, false, false);
        this.form = form;
    }

    static LuaError of(String message) {
        return new LuaError(Form.PLACED, message);
    }

    static LuaError badArgument(int index, String function, String problem) {
        return of("bad argument #" + index + " to '" + function + "' (" + problem + ")");
    }

    /** The text begins with the error's code. */
    static LuaError reply(String text) {
        return new LuaError(Form.REPLY, text);
    }

    static LuaError pushed() {
        return new LuaError(Form.PUSHED, "");
    }

    Form form() {
        return form;
    }

    String text() {
        return requireNonNull(getMessage());
    }
}
