package io.baton.server.aof;

import io.baton.platform.OffHeapBlock;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RequestBuilder;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Reads the commands of one file. It allocates only for bytes that are there, whatever lengths the file states. */
public final class AofReader {
    /** Redis passes over annotations that it does not know. */
    static final String MARK_PREFIX = "#BATON1:";

    private static final int MAX_MARK_LENGTH = 1024;
    private static final int BUFFER_BYTES = 64 * 1024;
    private static final int MAX_DIGITS = 10;
    private static final long MAX_COMMAND_BYTES = Integer.MAX_VALUE - 16;

    private final InputStream source;
    private final HistoryNotes.Reader notes;
    private final byte[] buffer = new byte[BUFFER_BYTES];
    private long consumedBefore;
    private int position;
    private int limit;
    private long commandOffset;
    private long wholeBytes;
    private long unfinishedCommands;
    private boolean inTransaction;
    private boolean cutShort;
    private String mark = "";

    /** The source stands at this offset of its file. */
    public AofReader(InputStream source, long offset) {
        this(source, offset, new HistoryNotes.Reader());
    }

    AofReader(InputStream source, long offset, HistoryNotes.Reader notes) {
        this.notes = notes;
        this.source = source;
        consumedBefore = offset;
        commandOffset = offset;
        wholeBytes = offset;
    }

    /**
     * Returns the next command, or null at the end, which may come in the middle of one. The caller frees it.
     *
     * @throws AofException if what follows {@link #commandOffset} is no command
     */
    public @Nullable Request next() throws IOException {
        try {
            while (position < limit || refill()) {
                commandOffset = offset();
                Request command = buffer[position] == '#' ? skipAnnotation() : readCommand();
                wholeBytes = inTransaction ? wholeBytes : offset();
                if (command != null) {
                    count();
                    return command;
                }
            }
        } catch (EOFException midCommand) {
            cutShort = true;
        }
        return null;
    }

    public long offset() {
        return consumedBefore + position;
    }

    /** Where the latest command began. */
    public long commandOffset() {
        return commandOffset;
    }

    /** Where the last whole command or transaction ended. */
    public long wholeBytes() {
        return wholeBytes;
    }

    /** At the end: whether something unfinished follows {@link #wholeBytes}. */
    public boolean isTruncated() {
        return cutShort || inTransaction;
    }

    /** The last mark so far; empty if there was none. */
    String mark() {
        return mark;
    }

    boolean isInTransaction() {
        return inTransaction;
    }

    /** A transaction that is never finished is cut off, so it must not count. */
    private void count() {
        unfinishedCommands++;
        if (!inTransaction) {
            notes.onCommands(unfinishedCommands);
            unfinishedCommands = 0;
        }
    }

    private @Nullable Request skipAnnotation() throws IOException {
        var line = new StringBuilder();
        for (int next = readByte(); next != '\n'; next = readByte()) {
            if (line.length() < MAX_MARK_LENGTH) {
                line.append((char) next);
            }
        }
        if (line.indexOf(MARK_PREFIX) == 0 && !inTransaction) {
            mark = line.substring(MARK_PREFIX.length()).strip();
        } else if (line.indexOf(HistoryNotes.PREFIX) == 0 && !inTransaction) {
            notes.onNote(line.substring(HistoryNotes.PREFIX.length()).strip());
        }
        return null;
    }

    private Request readCommand() throws IOException {
        int count = readLength('*');
        require(count > 0, "a command has no words");
        var builder = new RequestBuilder(OffHeapBlock::new);
        try {
            for (int i = 0; i < count; i++) {
                int length = readLength('$');
                require(offset() - commandOffset + length <= MAX_COMMAND_BYTES, "a command is impossibly long");
                readWord(length, builder);
                require(readByte() == '\r' && readByte() == '\n', "a word is longer than stated");
            }
            noteTransaction(builder.request());
        } catch (IOException failure) {
            builder.request().free();
            throw failure;
        }
        return builder.request();
    }

    private void noteTransaction(Request command) throws AofException {
        if (command.get(0).is("multi")) {
            require(!inTransaction, "MULTI within a transaction");
            inTransaction = true;
        } else if (command.get(0).is("exec") || command.get(0).is("discard")) {
            inTransaction = false;
        }
    }

    private int readLength(char marker) throws IOException {
        require(readByte() == marker, marker == '*' ? "expected '*'" : "expected '$'");
        long length = 0;
        int digits = 0;
        for (int next = readByte(); next != '\r'; next = readByte()) {
            require(next >= '0' && next <= '9' && ++digits <= MAX_DIGITS, "a length is no number");
            length = 10 * length + next - '0';
        }
        require(digits > 0 && length <= Integer.MAX_VALUE && readByte() == '\n', "a length is no number");
        return (int) length;
    }

    private void readWord(int length, RequestBuilder command) throws IOException {
        command.expect(length);
        int done = 0;
        while (done < length) {
            requireMore();
            int count = Math.min(length - done, limit - position);
            command.write(buffer, position, count);
            position += count;
            done += count;
        }
        command.endWord();
    }

    private int readByte() throws IOException {
        requireMore();
        return buffer[position++] & 0xFF;
    }

    private void requireMore() throws IOException {
        if (position == limit && !refill()) {
            throw new EOFException();
        }
    }

    private boolean refill() throws IOException {
        consumedBefore += limit;
        position = 0;
        limit = Math.max(0, source.read(buffer));
        return limit > 0;
    }

    private static void require(boolean condition, String problem) throws AofException {
        if (!condition) {
            throw new AofException(problem);
        }
    }
}
