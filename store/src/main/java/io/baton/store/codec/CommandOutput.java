package io.baton.store.codec;

import io.baton.protocol.Bytes;

/** Writes commands as RESP into a buffer. A word is {@link Bytes}, or any other object's text. */
public record CommandOutput(RdbBuffer buffer) {
    public void command(Object... words) {
        begin(words.length);
        for (Object word : words) {
            word(word);
        }
    }

    public CommandOutput begin(long words) {
        return raw(Bytes.of("*" + words)).endLine();
    }

    public CommandOutput word(Object word) {
        Bytes bytes = word instanceof Bytes given ? given : Bytes.of(word.toString());
        return raw(Bytes.of("$" + bytes.length())).endLine().raw(bytes).endLine();
    }

    public CommandOutput raw(Bytes bytes) {
        buffer.putRaw(bytes);
        return this;
    }

    public CommandOutput endLine() {
        return raw(Bytes.of("\r\n"));
    }
}
