package io.baton.sentinel.event;

import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Something that a sentinel noticed or did. Code reads the values; logs, subscribers and scripts get the text.
 *
 * @param group null if it is about the sentinel as a whole
 * @param subject null if it is about no single node
 * @param detail null if the kind and the subject say everything
 */
public record Event(
        EventKind kind,
        @Nullable String group,
        @Nullable EventSubject subject,
        @Nullable EventDetail detail) {
    /** An event about the sentinel as a whole. */
    public static Event ofSentinel(EventKind kind, EventDetail detail) {
        return new Event(kind, null, null, detail);
    }

    public String channel() {
        return kind.channel();
    }

    public boolean isImportant() {
        return kind.isImportant();
    }

    public boolean isAboutMaster() {
        return subject instanceof EventSubject.MasterNode;
    }

    /** The message, in Redis's words: the subject, and then the detail. */
    public String payload() {
        var text = new StringJoiner(" ");
        if (subject != null) {
            text.add(subject.text());
        }
        if (detail != null) {
            text.add(detail.text());
        }
        return text.toString();
    }
}
