package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.store.keyspace.Entry;
import io.baton.store.type.hash.HashType;
import io.baton.store.type.string.StringType;
import org.jspecify.annotations.Nullable;

/** A pattern of {@code SORT}'s: a key with a star for the element, perhaps then {@code ->} and a hash's field. */
record SortPattern(String text) {
    boolean dependsOnElement() {
        return star() >= 0;
    }

    /** What the pattern yields for the element, if anything. {@code #} yields the element itself. */
    @Nullable
    Bytes lookUp(Call call, Bytes element) {
        int star = star();
        if (star < 0) {
            return text.equals("#") ? element : null;
        }
        int arrow = text.indexOf("->", star);
        boolean inHash = arrow >= 0 && arrow + 2 < text.length();
        Entry entry = call.database()
                .find(Bytes.of(
                        text.substring(0, star) + element + text.substring(star + 1, inHash ? arrow : text.length())));
        if (entry == null || !(inHash ? entry.type() instanceof HashType : entry.type() instanceof StringType)) {
            return null;
        }
        return inHash
                ? call.values().hash(entry).get(Bytes.of(text.substring(arrow + 2)))
                : entry.string().bytes();
    }

    private int star() {
        return text.indexOf('*');
    }
}
