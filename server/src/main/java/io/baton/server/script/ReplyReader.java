package io.baton.server.script;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.store.number.Doubles;

/** Pushes a command's reply as the Lua value that a script sees. */
final class ReplyReader {
    private final LuaStack stack;
    private final Bytes reply;
    private int at;

    ReplyReader(LuaStack stack, Bytes reply) {
        this.stack = stack;
        this.reply = reply;
    }

    void pushNext() {
        if (!stack.reserve(6)) {
            throw LuaError.of("lua stack limit reach when parsing redis.call reply");
        }
        char type = (char) reply.at(at++);
        Bytes line = readLine();
        switch (type) {
            case '+' -> stack.pushRecord("ok", line);
            case '-' -> pushError(stack, line);
            case ':' -> stack.push((double) Decimal.parse(line));
            case '#' -> stack.push(line.at(0) == 't');
            case '_' -> stack.pushNil();
            case '(' -> stack.pushRecord("big_number", line);
            case ',' -> wrapped("double", () -> stack.push(Doubles.parse(line)));
            case '=' -> wrapped("verbatim_string", () -> pushVerbatim(readBulk(count(line))));
            case '%' -> wrapped("map", () -> pushPairs(count(line), this::pushNext));
            case '~' -> wrapped("set", () -> pushPairs(count(line), () -> stack.push(true)));
            case '|' -> {
                pushPairs(count(line), this::pushNext);
                stack.pop(1);
                pushNext();
            }
            default -> pushSized(type, count(line));
        }
    }

    /** An error that the statistics have counted, which the script's own failure must not add to. */
    static void pushError(LuaStack stack, Bytes text) {
        stack.pushRecord("err", text);
        stack.push(true);
        stack.setField("ignore_error_stats_update");
    }

    private void pushSized(char type, int size) {
        if (size < 0) {
            stack.push(false);
        } else if (type == '$') {
            stack.push(readBulk(size));
        } else {
            stack.pushTable(size, 0);
            for (int i = 1; i <= size; i++) {
                pushNext();
                stack.setElement(i);
            }
        }
    }

    private void pushPairs(int count, Runnable pushValue) {
        stack.pushTable(0, 0);
        for (int i = 0; i < count; i++) {
            pushNext();
            pushValue.run();
            stack.setPair();
        }
    }

    private void pushVerbatim(Bytes body) {
        stack.pushRecord("string", body.slice(4, body.length()));
        stack.push(body.slice(0, 3));
        stack.setField("format");
    }

    private void wrapped(String field, Runnable pushValue) {
        stack.pushTable(0, 1);
        pushValue.run();
        stack.setField(field);
    }

    private Bytes readLine() {
        int start = at;
        while (reply.at(at) != '\r') {
            at++;
        }
        at += 2;
        return reply.slice(start, at - 2);
    }

    private Bytes readBulk(int length) {
        at += length + 2;
        return reply.slice(at - length - 2, at - 2);
    }

    private static int count(Bytes line) {
        return (int) Decimal.parse(line);
    }
}
