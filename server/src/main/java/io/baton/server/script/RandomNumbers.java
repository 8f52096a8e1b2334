package io.baton.server.script;

/** {@code math.random} with the sequence of POSIX's {@code rand48}, so a seed gives the same numbers as in Redis. */
final class RandomNumbers {
    private static final long MULTIPLIER = 0x5DEECE66DL;
    private static final long INCREMENT = 0xB;
    private static final long MASK = (1L << 48) - 1;
    private static final long SEED_SUFFIX = 0x330E;

    private long state = 0x1234ABCD330EL;

    void exportTo(LibraryTable math) {
        math.function("random", this::random);
        math.function("randomseed", stack -> {
            state = (((long) integer(stack, 1, "randomseed") << 16) | SEED_SUFFIX) & MASK;
            return 0;
        });
    }

    private int random(LuaStack stack) {
        state = (state * MULTIPLIER + INCREMENT) & MASK;
        double fraction = (double) ((state >>> 17) % Integer.MAX_VALUE) / Integer.MAX_VALUE;
        int count = stack.size();
        if (count > 2) {
            throw LuaError.of("wrong number of arguments");
        }
        if (count == 0) {
            stack.push(fraction);
            return 1;
        }
        int low = count == 1 ? 1 : integer(stack, 1, "random");
        int high = integer(stack, count, "random");
        if (low > high) {
            throw LuaError.badArgument(count, "random", "interval is empty");
        }
        stack.push(Math.floor(fraction * (high - low + 1)) + low);
        return 1;
    }

    private static int integer(LuaStack stack, int index, String function) {
        return (int) (long) stack.numberArgument(index, function);
    }
}
