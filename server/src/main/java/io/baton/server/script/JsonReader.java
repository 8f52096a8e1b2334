package io.baton.server.script;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.baton.protocol.Bytes;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Parses JSON onto the Lua stack. Its errors name tokens as scripts written for Redis expect. */
final class JsonReader {
    static final String ESCAPES = "\"\\/bfnrt";
    static final String ESCAPED = "\"\\/\b\f\n\r\t";

    /** What C's {@code strtod} takes, which is more than JSON allows. */
    private static final Pattern NUMBER = Pattern.compile(
            "[+-]?(?:0x(?:\\p{XDigit}++\\.?+\\p{XDigit}*+|\\.\\p{XDigit}++)(?:p[+-]?\\d++)?|(?:\\d++\\.?+\\d*+|\\.\\d++)(?:e[+-]?\\d++)?|inf(?:inity)?|nan)",
            Pattern.CASE_INSENSITIVE);

    private static final Pattern NOT_JSON_NUMBER =
            Pattern.compile("\\+|-?(?:0[x\\d]|inf|nan)", Pattern.CASE_INSENSITIVE);

    private enum Token {
        OBJ_BEGIN,
        OBJ_END,
        ARR_BEGIN,
        ARR_END,
        COLON,
        COMMA,
        STRING,
        NUMBER,
        BOOLEAN,
        NULL,
        END,
        INVALID
    }

    private final LuaStack stack;
    private final String json;
    private final int maxDepth;
    private final boolean lenient;
    private final Matcher number;
    private final StringBuilder decoded = new StringBuilder();
    private Token token = Token.END;
    private String problem = "";
    private int tokenStart;
    private int at;

    JsonReader(LuaStack stack, String json, int maxDepth, boolean lenient) {
        this.stack = stack;
        this.json = json;
        this.maxDepth = maxDepth;
        this.lenient = lenient;
        number = NUMBER.matcher(json);
    }

    void pushDocument() {
        if (json.length() >= 2 && (json.charAt(0) == 0 || json.charAt(1) == 0)) {
            throw LuaError.of("JSON parser does not support UTF-16 or UTF-32");
        }
        advance();
        finishValue(1);
        advance();
        expect(Token.END, "the end");
    }

    /** Reading a scalar's token has pushed it already. */
    private void finishValue(int depth) {
        switch (token) {
            case STRING, NUMBER, BOOLEAN, NULL -> {}
            case OBJ_BEGIN, ARR_BEGIN -> pushContainer(token == Token.OBJ_BEGIN, depth);
            default -> throw unexpected("value");
        }
    }

    private void pushContainer(boolean isObject, int depth) {
        if (depth > maxDepth || !stack.reserve(4)) {
            throw LuaError.of("Found too many nested data structures (" + depth + ") at character " + at);
        }
        Token end = isObject ? Token.OBJ_END : Token.ARR_END;
        stack.pushTable(0, 0);
        advance();
        for (int position = 1; position > 1 || token != end; position++) {
            if (isObject) {
                expect(Token.STRING, "object key string");
                advance();
                expect(Token.COLON, "colon");
                advance();
                finishValue(depth + 1);
                stack.setPair();
            } else {
                finishValue(depth + 1);
                stack.setElement(position);
            }
            advance();
            if (token == end) {
                return;
            }
            expect(Token.COMMA, isObject ? "comma or object end" : "comma or array end");
            advance();
        }
    }

    private void advance() {
        while (" \t\r\n".indexOf(charAt(at)) >= 0) {
            at++;
        }
        tokenStart = at;
        char first = charAt(at);
        int punctuation = "{}[]:,".indexOf(first);
        if (punctuation >= 0) {
            at++;
            token = Token.values()[punctuation];
        } else if (first == 0) {
            token = Token.END;
        } else {
            token = first == '"' ? readString() : readWord();
        }
    }

    private Token readWord() {
        if (skip("null")) {
            stack.pushNullPointer();
            return Token.NULL;
        }
        if (skip("true") || skip("false")) {
            stack.push(charAt(tokenStart) == 't');
            return Token.BOOLEAN;
        }
        char first = charAt(at);
        boolean startsJsonNumber = first == '-' || (first >= '0' && first <= '9');
        if (!startsJsonNumber && !(lenient && isNotJsonNumber())) {
            return invalid("invalid token");
        }
        if ((!lenient && isNotJsonNumber()) || !number.region(at, json.length()).lookingAt()) {
            return invalid("invalid number");
        }
        at = number.end();
        stack.push(valueOf(number.group().toLowerCase(Locale.ROOT)));
        return Token.NUMBER;
    }

    private boolean isNotJsonNumber() {
        return NOT_JSON_NUMBER.matcher(json).region(at, json.length()).lookingAt();
    }

    private static double valueOf(String spelled) {
        if (spelled.contains("n")) {
            return spelled.contains("nan")
                    ? Double.NaN
                    : spelled.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        return Double.parseDouble(spelled.contains("x") && !spelled.contains("p") ? spelled + "p0" : spelled);
    }

    private Token readString() {
        decoded.setLength(0);
        for (at++; charAt(at) != '"'; ) {
            if (charAt(at) == 0) {
                return invalid("unexpected end of string");
            } else if (charAt(at) != '\\') {
                decoded.append(charAt(at++));
            } else if (ESCAPES.indexOf(charAt(at + 1)) >= 0) {
                decoded.append(ESCAPED.charAt(ESCAPES.indexOf(charAt(at + 1))));
                at += 2;
            } else if (charAt(at + 1) != 'u') {
                return invalid("invalid escape code");
            } else if (!readCodePoint()) {
                return invalid("invalid unicode escape code");
            }
        }
        at++;
        stack.push(decoded.toString());
        return Token.STRING;
    }

    private boolean readCodePoint() {
        int unit = escapedUnitAt(at);
        boolean isPair = unit >= 0 && Character.isHighSurrogate((char) unit);
        int low = isPair ? escapedUnitAt(at + 6) : 0;
        if (unit < 0 || Character.isLowSurrogate((char) unit) || (isPair && !Character.isLowSurrogate((char) low))) {
            return false;
        }
        int codePoint = isPair ? Character.toCodePoint((char) unit, (char) low) : unit;
        decoded.append(Bytes.wrap(Character.toString(codePoint).getBytes(UTF_8)));
        at += isPair ? 12 : 6;
        return true;
    }

    private int escapedUnitAt(int start) {
        boolean wellFormed = json.startsWith("\\u", start)
                && IntStream.range(start + 2, start + 6).allMatch(i -> HexFormat.isHexDigit(charAt(i)));
        return wellFormed ? HexFormat.fromHexDigits(json, start + 2, start + 6) : -1;
    }

    private boolean skip(String word) {
        boolean found = json.startsWith(word, at);
        at += found ? word.length() : 0;
        return found;
    }

    private char charAt(int index) {
        return index < json.length() ? json.charAt(index) : 0;
    }

    private Token invalid(String reason) {
        problem = reason;
        tokenStart = at;
        return Token.INVALID;
    }

    private void expect(Token wanted, String description) {
        if (token != wanted) {
            throw unexpected(description);
        }
    }

    private LuaError unexpected(String description) {
        String found = token == Token.INVALID ? problem : "T_" + token;
        return LuaError.of("Expected " + description + " but found " + found + " at character " + (tokenStart + 1));
    }
}
