package io.baton.protocol.resp;

import io.baton.protocol.Bytes;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The quoting that inline requests and configuration files share. */
public final class Words {
    private static final String ESCAPE_LETTERS = "nrtba";
    private static final String ESCAPED_BYTES = "\n\r\t\b\007";
    private static final int VERTICAL_TAB = 0x0B;

    private final Bytes line;
    private final ByteArrayOutputStream word = new ByteArrayOutputStream();
    private int at;

    private Words(Bytes line) {
        this.line = line;
    }

    /** Splits a line at white space. Returns null if a quote is left open or is closed in the middle of a word. */
    public static @Nullable List<Bytes> split(Bytes line) {
        return new Words(line).readAll();
    }

    /** The bytes in double quotes, as printable ASCII on one line; {@link #split} reads them back. */
    public static String quote(Bytes bytes) {
        return escape(bytes, new StringBuilder("\"")).append('"').toString();
    }

    /** Appends what {@link #quote} puts between the quotes. */
    public static StringBuilder escape(Bytes bytes, StringBuilder quoted) {
        for (int i = 0; i < bytes.length(); i++) {
            int next = bytes.at(i) & 0xFF;
            int escape = ESCAPED_BYTES.indexOf(next);
            if (next == '"' || next == '\\') {
                quoted.append('\\').append((char) next);
            } else if (escape >= 0) {
                quoted.append('\\').append(ESCAPE_LETTERS.charAt(escape));
            } else if (next < ' ' || next > '~') {
                quoted.append("\\x").append(HexFormat.of().toHexDigits((byte) next));
            } else {
                quoted.append((char) next);
            }
        }
        return quoted;
    }

    /** Like {@link #quote}, but leaves a plain word as it is. */
    public static String quoteIfNeeded(Bytes bytes) {
        String text = bytes.toString();
        boolean plain = !text.isEmpty() && text.chars().allMatch(c -> c > ' ' && c <= '~' && "\"'\\".indexOf(c) < 0);
        return plain ? text : quote(bytes);
    }

    private @Nullable List<Bytes> readAll() {
        List<Bytes> words = new ArrayList<>();
        while (at < line.length()) {
            if (isSpace(peek(0))) {
                at++;
            } else if (readWord()) {
                words.add(Bytes.wrap(word.toByteArray()));
                word.reset();
            } else {
                return null;
            }
        }
        return words;
    }

    private boolean readWord() {
        // As in Redis, a form feed or vertical tab is skipped before a word but is part of one that has begun.
        while (!atWordEnd() || peek(0) == '\f' || peek(0) == VERTICAL_TAB) {
            int next = peek(0);
            at++;
            if (next == '"' || next == '\'') {
                return readQuoted(next) && atWordEnd();
            }
            word.write(next);
        }
        return true;
    }

    private boolean readQuoted(int quote) {
        while (at < line.length()) {
            int next = peek(0);
            at++;
            if (next == quote) {
                return true;
            }
            boolean escapes = next == '\\' && (quote == '"' ? at < line.length() : peek(0) == '\'');
            word.write(escapes ? readEscape() : next);
        }
        return false;
    }

    private int readEscape() {
        int letter = peek(0);
        if (letter == 'x' && HexFormat.isHexDigit(peek(1)) && HexFormat.isHexDigit(peek(2))) {
            int value = HexFormat.fromHexDigit(peek(1)) * 16 + HexFormat.fromHexDigit(peek(2));
            at += 3;
            return value;
        }
        at++;
        int escape = ESCAPE_LETTERS.indexOf(letter);
        return escape >= 0 ? ESCAPED_BYTES.charAt(escape) : letter;
    }

    private boolean atWordEnd() {
        return at == line.length() || isSpace(peek(0));
    }

    private int peek(int ahead) {
        return at + ahead < line.length() ? line.at(at + ahead) & 0xFF : -1;
    }

    private static boolean isSpace(int character) {
        return character == ' ' || (character >= '\t' && character <= '\r');
    }
}
