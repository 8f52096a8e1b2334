package io.baton.server.harness;

import io.baton.server.harness.Resp.Type;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A test's end of a RESP2 or RESP3 connection, real or simulated. It shares no code with the server, and its text has
 * one char per byte. Its methods wait for the server, and throw {@link UncheckedIOException} when the connection fails.
 */
public abstract class RespConversation implements AutoCloseable {
    /** Sends a command and returns its reply, which may be an error. */
    public Resp call(String... words) {
        return call(List.of(words));
    }

    public Resp call(List<String> words) {
        send(words);
        return read();
    }

    /** Like {@link #call}, but an error fails the test. */
    public Resp must(String... words) {
        Resp reply = call(words);
        if (reply.isError()) {
            throw new AssertionError(String.join(" ", words) + " failed: " + reply.text());
        }
        return reply;
    }

    public void send(String... words) {
        send(List.of(words));
    }

    public void send(List<String> words) {
        sendRaw(encode(words));
    }

    public static String encode(List<String> words) {
        return words.stream()
                .map(word -> "$" + word.length() + "\r\n" + word + "\r\n")
                .collect(Collectors.joining("", "*" + words.size() + "\r\n", ""));
    }

    /** Encodes each line as a command, whose words are separated by spaces. */
    public static String commands(String... lines) {
        return Stream.of(lines).map(line -> encode(List.of(line.split(" ")))).collect(Collectors.joining());
    }

    public abstract void sendRaw(String bytes);

    /** The next reply or push. Attributes are skipped. */
    public Resp read() {
        String line = readLine();
        String rest = line.substring(Math.min(1, line.length()));
        return switch (line.isEmpty() ? ' ' : line.charAt(0)) {
            case '+' -> Resp.scalar(Type.STATUS, rest);
            case '-' -> Resp.scalar(Type.ERROR, rest);
            case ':' -> Resp.scalar(Type.INTEGER, rest);
            case ',' -> Resp.scalar(Type.DOUBLE, rest);
            case '#' -> Resp.scalar(Type.BOOLEAN, rest);
            case '(' -> Resp.scalar(Type.BIG_NUMBER, rest);
            case '_' -> Resp.scalar(Type.NULL, rest);
            case '$' -> rest.equals("-1") ? Resp.scalar(Type.NULL_BULK, "") : Resp.scalar(Type.BULK, readBulk(rest));
            case '!' -> Resp.scalar(Type.ERROR, readBulk(rest));
            case '=' -> Resp.scalar(Type.VERBATIM, readBulk(rest));
            case '*' -> rest.equals("-1") ? Resp.scalar(Type.NULL_ARRAY, "") : readElements(Type.ARRAY, rest, 1);
            case '~' -> readElements(Type.SET, rest, 1);
            case '>' -> readElements(Type.PUSH, rest, 1);
            case '%' -> readElements(Type.MAP, rest, 2);
            case '|' -> {
                readElements(Type.MAP, rest, 2);
                yield read();
            }
            default -> throw new AssertionError("Not the start of a reply: " + line);
        };
    }

    /** The bytes up to the next CRLF. */
    public String readLine() {
        var line = new StringBuilder();
        while (line.length() < 2 || line.indexOf("\r\n", line.length() - 2) < 0) {
            line.append((char) readByte());
        }
        return line.substring(0, line.length() - 2);
    }

    public String readRaw(int length) {
        var bytes = new StringBuilder();
        while (bytes.length() < length) {
            bytes.append((char) readByte());
        }
        return bytes.toString();
    }

    /** Waits for the next byte, and tells whether the server closed the connection instead of sending one. */
    public abstract boolean isClosedByServer();

    @Override
    public abstract void close();

    protected abstract int readByte();

    private String readBulk(String length) {
        String text = readRaw(Integer.parseInt(length));
        if (!readRaw(2).equals("\r\n")) {
            throw new AssertionError("A bulk string is longer than its header says: " + text);
        }
        return text;
    }

    private Resp readElements(Type type, String count, int perItem) {
        List<Resp> elements = new ArrayList<>();
        for (long left = Long.parseLong(count) * perItem; left > 0; left--) {
            elements.add(read());
        }
        return Resp.aggregate(type, elements);
    }
}
