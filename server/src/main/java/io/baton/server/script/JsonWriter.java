package io.baton.server.script;

import io.baton.protocol.Bytes;
import io.baton.store.number.Doubles;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.HexFormat;

/** Encodes a Lua value as JSON. */
final class JsonWriter {
    /** What becomes of infinities and NaN. */
    enum NonFinite {
        REFUSE,
        SPELL,
        NULL
    }

    /** An array is sparse if it is longer than the safe length and than so many times its number of elements. */
    record Style(
            int maxDepth,
            int precision,
            NonFinite nonFinite,
            boolean convertsSparse,
            int sparseRatio,
            int sparseSafeLength) {}

    private final StringBuilder out = new StringBuilder();
    private final LuaStack stack;
    private final Style style;
    private final long maxBytes;
    private final double plainIntegersBelow;

    JsonWriter(LuaStack stack, Style style, long maxBytes) {
        this.stack = stack;
        this.style = style;
        this.maxBytes = maxBytes;
        plainIntegersBelow = Math.pow(10, style.precision());
    }

    String spell(int index) {
        write(index, 1);
        return out.toString();
    }

    private void write(int index, int depth) {
        if (out.length() > maxBytes) {
            throw LuaError.of("not enough memory");
        }
        LuaType type = stack.type(index);
        switch (type) {
            case NIL, POINTER -> out.append("null");
            case BOOLEAN -> out.append(stack.bool(index));
            case NUMBER -> writeNumber(stack.number(index));
            case STRING -> writeString(stack.bytes(index));
            case TABLE -> writeTable(index, depth);
            default -> throw unfit(type, "type not supported");
        }
    }

    private void writeNumber(double number) {
        if (!Double.isFinite(number) && style.nonFinite() == NonFinite.REFUSE) {
            throw unfit(LuaType.NUMBER, "must not be NaN or Inf");
        }
        if (!Double.isFinite(number) && style.nonFinite() == NonFinite.NULL) {
            out.append("null");
        } else if (number != 0 && number == Math.rint(number) && Math.abs(number) < plainIntegersBelow) {
            out.append((long) number);
        } else {
            out.append(Doubles.format(number, new MathContext(style.precision(), RoundingMode.HALF_EVEN)));
        }
    }

    private void writeString(Bytes text) {
        out.append('"');
        for (int i = 0; i < text.length(); i++) {
            char next = (char) (text.at(i) & 0xff);
            int escape = JsonReader.ESCAPED.indexOf(next);
            if (escape >= 0) {
                out.append('\\').append(JsonReader.ESCAPES.charAt(escape));
            } else if (next < ' ' || next == 0x7f) {
                out.append("\\u").append(HexFormat.of().toHexDigits(next));
            } else {
                out.append(next);
            }
        }
        out.append('"');
    }

    private void writeTable(int table, int depth) {
        if (depth > style.maxDepth() || !stack.reserve(4)) {
            throw LuaError.of("Cannot serialise, excessive nesting (" + depth + ")");
        }
        TableShape shape = TableShape.of(stack, table);
        long length = shape.highestIndex();
        boolean sparse = style.sparseRatio() > 0
                && length > (long) shape.entries() * style.sparseRatio()
                && length > style.sparseSafeLength();
        if (sparse && !style.convertsSparse()) {
            throw unfit(LuaType.TABLE, "excessively sparse array");
        }
        if (length > 0 && !sparse) {
            writeArray(table, length, depth);
        } else {
            writeObject(table, depth);
        }
    }

    private void writeArray(int table, long length, int depth) {
        int element = stack.size() + 1;
        for (long i = 1; i <= length; i++) {
            out.append(i == 1 ? '[' : ',');
            stack.pushElement(table, (int) i);
            write(element, depth + 1);
            stack.pop(1);
        }
        out.append(']');
    }

    private void writeObject(int table, int depth) {
        int key = stack.size() + 1;
        String separator = "";
        out.append('{');
        for (stack.pushNil(); stack.next(table); stack.pop(1)) {
            out.append(separator);
            separator = ",";
            switch (stack.type(key)) {
                case STRING -> writeString(stack.bytes(key));
                case NUMBER -> {
                    out.append('"');
                    writeNumber(stack.number(key));
                    out.append('"');
                }
                default -> throw unfit(stack.type(key), "table key must be a number or string");
            }
            out.append(':');
            write(key + 1, depth + 1);
        }
        out.append('}');
    }

    private static LuaError unfit(LuaType type, String reason) {
        return LuaError.of("Cannot serialise " + type.label + ": " + reason);
    }
}
