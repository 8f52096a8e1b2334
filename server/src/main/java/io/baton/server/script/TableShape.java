package io.baton.server.script;

/**
 * The keys of a Lua table, as far as an encoder needs them to choose between an array and a map. {@code highestIndex}
 * is the largest key, or -1 if any key is not a positive integer.
 */
record TableShape(int entries, long highestIndex) {
    static TableShape of(LuaStack stack, int table) {
        int entries = 0;
        long highest = 0;
        for (stack.pushNil(); stack.next(table); stack.pop(1)) {
            entries++;
            double key = highest >= 0 && stack.type(-2) == LuaType.NUMBER ? stack.number(-2) : 0;
            highest = key >= 1 && key == Math.rint(key) ? Math.max(highest, (long) key) : -1;
        }
        return new TableShape(entries, highest);
    }
}
