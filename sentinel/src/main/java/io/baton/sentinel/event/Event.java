package io.baton.sentinel.event;

import org.jspecify.annotations.Nullable;

/**
 * Something that happened: a channel such as {@code +sdown}, and its message. Scripts hear of the important ones.
 *
 * @param group null if it is about the sentinel as a whole
 */
public record Event(
        String channel,
        String payload,
        boolean isImportant,
        @Nullable String group) {
    public Event(String channel, String payload, boolean isImportant) {
        this(channel, payload, isImportant, null);
    }
}
