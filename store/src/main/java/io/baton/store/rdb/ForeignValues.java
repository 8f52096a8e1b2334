package io.baton.store.rdb;

import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbException;
import io.baton.store.codec.RdbInput;
import java.io.IOException;

/** Names the values in a dump that Baton cannot hold, and reads past them. */
final class ForeignValues {
    private static final String MODULE_NAME_LETTERS =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

    private ForeignValues() {}

    /** Says why a code that no type claims is refused. It reads a module's id. */
    static RdbException refusal(int code, int version, RdbInput input) throws IOException {
        if (code == RdbFormat.OLD_MODULE || code == RdbFormat.MODULE) {
            String module = readModuleName(input);
            return RdbException.unsupported(
                    module.equals("vectorset") ? "a vector set" : "a value of the module type " + module);
        }
        if (version <= RdbFormat.LAST_KNOWN_VERSION) {
            return new RdbException("Unknown RDB encoding type " + code);
        }
        return RdbException.unsupported(
                isArray(code, input)
                        ? "an array"
                        : "a value of type " + code + " in version " + version + " of the format");
    }

    /** Reads the rest of what was refused. Returns false if its layout is unknown. */
    static boolean skip(int code, RdbInput input) throws IOException {
        if (code == RdbFormat.MODULE || code == RdbFormat.MODULE_AUX) {
            skipModuleData(input);
            return true;
        }
        if (isArray(code, input)) {
            skipArray(input);
        }
        return isArray(code, input);
    }

    /** The nine letters in the id that a module's data starts with. */
    static String readModuleName(RdbInput input) throws IOException {
        long id = input.readLength();
        var name = new StringBuilder();
        for (int shift = Long.SIZE - 6; shift >= 10; shift -= 6) {
            name.append(MODULE_NAME_LETTERS.charAt((int) (id >>> shift) & 63));
        }
        return name.toString();
    }

    private static boolean isArray(int code, RdbInput input) {
        return code == RdbFormat.REDIS_ARRAY && input.dialect() == RdbDialect.REDIS;
    }

    /** Each item has a tag: two kinds of integer, a float, a double, a string, or 0 for the end. */
    private static void skipModuleData(RdbInput input) throws IOException {
        for (long tag = input.readLength(); tag != 0; tag = input.readLength()) {
            switch ((int) tag) {
                case 1, 2 -> input.readLength();
                case 3 -> input.readInteger(Float.BYTES);
                case 4 -> input.readInteger(Double.BYTES);
                case 5 -> input.readString();
                default -> throw new RdbException("a module's data is damaged");
            }
        }
    }

    /** A count, perhaps the place of the last insertion, then an index, a tag and a number or string for each element. */
    private static void skipArray(RdbInput input) throws IOException {
        long count = input.readCount();
        if (input.readLength() != 0) {
            input.readLength();
        }
        for (long left = count; left > 0; left--) {
            input.readLength();
            long tag = input.readLength();
            if (tag == 1 || tag == 2) {
                input.readInteger(Long.BYTES);
            } else {
                input.readString();
            }
        }
    }
}
