package io.baton.server.script;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;

/** Writes what a script returned as its call's reply. */
final class ResultWriter {
    private static final int MAX_DEPTH = 1000;
    private static final int MAX_DEPTH_ON_LOOP = 64;
    private static final int BYTES_PER_VALUE = 32;

    private final LuaStack stack;
    private final Call call;
    private final ScriptTurns turns;
    private final RespWriter reply;
    private final boolean scriptSpeaksResp3;
    /** A table that holds itself, or another many times over, can spell far more than the memory that it takes. */
    private long bytesLeft;

    ResultWriter(LuaStack stack, Call call, ScriptTurns turns, boolean scriptSpeaksResp3, long maxBytes) {
        this.turns = turns;
        this.stack = stack;
        this.call = call;
        this.scriptSpeaksResp3 = scriptSpeaksResp3;
        reply = call.reply();
        bytesLeft = maxBytes;
    }

    /** Writes the value on top of the stack, and pops it. */
    void writeTop(int depth) {
        int index = stack.size();
        bytesLeft -= BYTES_PER_VALUE;
        if (bytesLeft < 0) {
            reply.error("ERR reached lua stack limit");
        } else {
            switch (stack.type(index)) {
                case STRING -> reply.bulk(charged(index));
                case NUMBER -> reply.integer(truncated(stack.number(index)));
                case BOOLEAN -> writeBoolean(stack.bool(index));
                case TABLE -> {
                    if (depth == MAX_DEPTH_ON_LOOP) {
                        turns.runWhole(() -> writeTable(index, depth));
                    } else {
                        writeTable(index, depth);
                    }
                }
                default -> reply.nil();
            }
        }
        stack.truncate(index - 1);
    }

    private void writeBoolean(boolean value) {
        if (scriptSpeaksResp3) {
            reply.bool(value);
        } else if (value) {
            reply.integer(1);
        } else {
            reply.nil();
        }
    }

    private void writeTable(int table, int depth) {
        if (depth > MAX_DEPTH || !stack.reserve(6)) {
            bytesLeft = 0;
            reply.error("ERR reached lua stack limit");
        } else if (has(table, "err", LuaType.STRING)) {
            writeError(table);
        } else if (has(table, "ok", LuaType.STRING)) {
            reply.status(upToZero(charged(-1)));
        } else if (has(table, "double", LuaType.NUMBER)) {
            call.replyWith(stack.number(-1));
        } else if (has(table, "big_number", LuaType.STRING)) {
            reply.bigNumber(charged(-1).toString().replace('\r', ' ').replace('\n', ' '));
        } else if (has(table, "verbatim_string", LuaType.TABLE) && hasVerbatimFields(table)) {
            writeVerbatim(stack.text(-2), charged(-1));
        } else if (has(table, "map", LuaType.TABLE)) {
            writeEntries(true, depth);
        } else if (has(table, "set", LuaType.TABLE)) {
            writeEntries(false, depth);
        } else {
            writeArray(table, depth);
        }
    }

    private void writeError(int table) {
        String error = upToZero(charged(-1)).replaceAll("[\r\n]++$", "");
        if (has(table, "ignore_error_stats_update", LuaType.BOOLEAN) && stack.bool(-1)) {
            call.passOn(error);
        } else {
            call.fail(error);
        }
    }

    private boolean hasVerbatimFields(int table) {
        return has(table + 1, "format", LuaType.STRING) && stack.pushField(table + 1, "string") == LuaType.STRING;
    }

    private void writeVerbatim(String format, Bytes text) {
        if (reply.isResp3()) {
            String header = "=" + (text.length() + 4L) + "\r\n" + (format + "   ").substring(0, 3) + ":";
            reply.raw(Bytes.of(header)).raw(text).raw(Bytes.of("\r\n"));
        } else {
            reply.bulk(text);
        }
    }

    private void writeEntries(boolean withValues, int depth) {
        int table = stack.size();
        int count = TableShape.of(stack, table).entries();
        if (withValues) {
            reply.map(count);
        } else {
            reply.set(count);
        }
        for (stack.pushNil(); stack.next(table); stack.truncate(table + 1)) {
            stack.pushCopy(table + 1);
            writeTop(depth + 1);
            if (withValues) {
                writeTop(depth + 1);
            }
        }
    }

    /** An array ends at its first nil. */
    private void writeArray(int table, int depth) {
        int length = 0;
        for (; stack.pushElement(table, length + 1) != LuaType.NIL; length++) {
            stack.pop(1);
        }
        stack.truncate(table);
        reply.array(length);
        for (int i = 1; i <= length; i++) {
            stack.pushElement(table, i);
            writeTop(depth + 1);
        }
    }

    /** Leaves the field as the only value above the table. */
    private boolean has(int table, String field, LuaType type) {
        stack.truncate(table);
        return stack.pushField(table, field) == type;
    }

    private Bytes charged(int index) {
        Bytes text = stack.bytes(index);
        bytesLeft -= text.length();
        return text;
    }

    private static String upToZero(Bytes text) {
        return CommandException.excerpt(text, Integer.MAX_VALUE);
    }

    /** As x86 converts: whatever does not fit becomes the least integer. */
    private static long truncated(double number) {
        return number < 0x1p63 ? (long) number : Long.MIN_VALUE;
    }
}
