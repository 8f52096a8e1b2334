package io.baton.server.script;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** {@code cjson}, with its settings, which last from one script to the next. */
final class JsonLibrary {
    /** Whatever is set, tables nest no deeper than the Java stack safely allows. */
    private static final int MAX_DEPTH = 1000;

    private final BiConsumer<LuaStack, Consumer<LibraryTable>> libraryPusher;
    private final LongSupplier maxBytes;
    private int encodeMaxDepth = MAX_DEPTH;
    private int decodeMaxDepth = MAX_DEPTH;
    private int precision = 14;
    private int sparseRatio = 2;
    private int sparseSafeLength = 10;
    private boolean convertsSparse;
    private boolean keepsBuffer = true;
    private boolean decodesInvalidNumbers = true;
    private JsonWriter.NonFinite nonFinite = JsonWriter.NonFinite.REFUSE;

    JsonLibrary(BiConsumer<LuaStack, Consumer<LibraryTable>> libraryPusher, LongSupplier maxBytes) {
        this.libraryPusher = libraryPusher;
        this.maxBytes = maxBytes;
    }

    void exportTo(LibraryTable cjson) {
        cjson.constant("_NAME", "cjson");
        cjson.constant("_VERSION", "2.1.0");
        cjson.value("null", LuaStack::pushNullPointer);
        cjson.function("encode", this::encode);
        cjson.function("decode", this::decode);
        cjson.function("new", stack -> {
            libraryPusher.accept(stack, new JsonLibrary(libraryPusher, maxBytes)::exportTo);
            return 1;
        });
        setting(
                cjson,
                "encode_max_depth",
                1,
                given -> encodeMaxDepth = given.integer(1, encodeMaxDepth, 1, Integer.MAX_VALUE));
        setting(
                cjson,
                "decode_max_depth",
                1,
                given -> decodeMaxDepth = given.integer(1, decodeMaxDepth, 1, Integer.MAX_VALUE));
        setting(cjson, "encode_number_precision", 1, given -> precision = given.integer(1, precision, 1, 14));
        setting(cjson, "encode_keep_buffer", 1, given -> keepsBuffer = given.toggle(keepsBuffer));
        setting(
                cjson,
                "decode_invalid_numbers",
                1,
                given -> decodesInvalidNumbers = given.toggle(decodesInvalidNumbers));
        setting(
                cjson,
                "encode_invalid_numbers",
                1,
                given -> nonFinite =
                        JsonWriter.NonFinite.values()[given.choice(nonFinite.ordinal(), List.of("off", "on", "null"))]);
        setting(cjson, "encode_sparse_array", 3, given -> {
            convertsSparse = given.toggle(convertsSparse);
            sparseRatio = given.integer(2, sparseRatio, 0, Integer.MAX_VALUE);
            sparseSafeLength = given.integer(3, sparseSafeLength, 0, Integer.MAX_VALUE);
        });
    }

    private int encode(LuaStack stack) {
        requireOneArgument(stack, "encode");
        var style = new JsonWriter.Style(
                Math.min(encodeMaxDepth, MAX_DEPTH),
                precision,
                nonFinite,
                convertsSparse,
                sparseRatio,
                sparseSafeLength);
        stack.push(new JsonWriter(stack, style, maxBytes.getAsLong()).spell(1));
        return 1;
    }

    private int decode(LuaStack stack) {
        requireOneArgument(stack, "decode");
        new JsonReader(
                        stack,
                        stack.textArgument(1, "decode").toString(),
                        Math.min(decodeMaxDepth, MAX_DEPTH),
                        decodesInvalidNumbers)
                .pushDocument();
        return 1;
    }

    private static void requireOneArgument(LuaStack stack, String function) {
        if (stack.size() != 1) {
            throw LuaError.badArgument(1, function, "expected 1 argument");
        }
    }

    private static void setting(LibraryTable cjson, String name, int count, Consumer<Given> update) {
        cjson.function(name, stack -> {
            if (stack.size() > count) {
                throw LuaError.badArgument(count + 1, name, "found too many arguments");
            }
            stack.truncate(count);
            update.accept(new Given(stack, name));
            return count;
        });
    }

    /** A setter's arguments. Each reader pushes and returns the new value, which is the old one if none is given. */
    private record Given(LuaStack stack, String function) {
        int integer(int index, int current, int min, int max) {
            int value = stack.isAbsent(index) ? current : (int) stack.numberArgument(index, function);
            if (value < min || value > max) {
                throw LuaError.badArgument(1, function, "expected integer between " + min + " and " + max);
            }
            stack.push(value);
            return value;
        }

        boolean toggle(boolean current) {
            return choice(current ? 1 : 0, List.of("off", "on")) == 1;
        }

        /** The first two choices are also false and true. */
        int choice(int current, List<String> names) {
            int chosen = current;
            if (stack.type(1) == LuaType.BOOLEAN) {
                chosen = stack.bool(1) ? 1 : 0;
            } else if (!stack.isAbsent(1)) {
                chosen = names.indexOf(stack.textArgument(1, function).toString());
            }
            if (chosen < 0) {
                throw LuaError.badArgument(1, function, "invalid option '" + stack.text(1) + "'");
            }
            if (chosen < 2) {
                stack.push(chosen == 1);
            } else {
                stack.push(names.get(chosen));
            }
            return chosen;
        }
    }
}
