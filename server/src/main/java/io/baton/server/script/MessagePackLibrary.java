package io.baton.server.script;

import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;
import java.util.function.LongSupplier;

/** {@code cmsgpack}: Lua values to and from MessagePack. */
final class MessagePackLibrary {
    private MessagePackLibrary() {}

    static void exportTo(LibraryTable cmsgpack, LongSupplier maxBytes) {
        cmsgpack.constant("_NAME", "cmsgpack");
        cmsgpack.constant("_VERSION", "lua-cmsgpack 0.4.0");
        cmsgpack.function("pack", stack -> pack(stack, maxBytes.getAsLong()));
        cmsgpack.function("unpack", stack -> unpack(stack, stack.textArgument(1, "unpack"), 0, 0));
        cmsgpack.function(
                "unpack_one",
                stack -> unpack(stack, stack.textArgument(1, "unpack_one"), 1, offset(stack, 2, "unpack_one")));
        cmsgpack.function(
                "unpack_limit",
                stack -> unpack(
                        stack,
                        stack.textArgument(1, "unpack_limit"),
                        (int) stack.numberArgument(2, "unpack_limit"),
                        offset(stack, 3, "unpack_limit")));
    }

    private static int pack(LuaStack stack, long maxBytes) {
        int count = stack.size();
        if (count == 0) {
            throw LuaError.badArgument(0, "pack", "MessagePack pack needs input.");
        }
        var writer = new MessagePackWriter(stack, maxBytes);
        for (int i = 1; i <= count; i++) {
            writer.write(i, 0);
        }
        stack.push(writer.result());
        return 1;
    }

    /** With neither limit nor offset it gives all values; otherwise they follow the next offset, or -1 at the end. */
    private static int unpack(LuaStack stack, Bytes data, int limit, int offset) {
        if (offset < 0 || limit < 0) {
            throw LuaError.of(
                    "Invalid request to unpack with offset of " + offset + " and limit of " + data.length() + ".");
        }
        if (offset > data.length()) {
            throw LuaError.of("Start offset " + offset + " greater than input length " + data.length() + ".");
        }
        boolean whole = limit == 0 && offset == 0;
        var input = ByteBuffer.wrap(data.array(), offset, data.length() - offset);
        var reader = new MessagePackReader(stack, input);
        stack.truncate(0);
        while (input.hasRemaining() && (whole || stack.size() < limit)) {
            reader.pushNext();
        }
        if (!whole) {
            stack.push(input.hasRemaining() ? input.position() : -1);
            stack.insert(1);
        }
        return stack.size();
    }

    private static int offset(LuaStack stack, int index, String function) {
        return stack.isAbsent(index) ? 0 : (int) stack.numberArgument(index, function);
    }
}
