package io.baton.server.aof;

import io.baton.protocol.Bytes;
import io.baton.store.rdb.RdbBuffer;

/** Spells commands into a snapshot's buffer. A word is bytes, or anything whose text stands for it. */
record CommandOutput(RdbBuffer buffer) {
    void command(Object... words) {
        begin(words.length);
        for (Object word : words) {
            word(word);
        }
    }

    CommandOutput begin(long words) {
        return raw(Bytes.of("*" + words)).endLine();
    }

    CommandOutput word(Object word) {
        Bytes bytes = word instanceof Bytes given ? given : Bytes.of(word.toString());
        return raw(Bytes.of("$" + bytes.length())).endLine().raw(bytes).endLine();
    }

    CommandOutput raw(Bytes bytes) {
        buffer.putRaw(bytes);
        return this;
    }

    CommandOutput endLine() {
        return raw(Bytes.of("\r\n"));
    }
}
