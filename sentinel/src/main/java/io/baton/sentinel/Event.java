package io.baton.sentinel;

/** Something that happened: a channel such as {@code +sdown}, and its message. Scripts hear of the important ones. */
public record Event(String channel, String payload, boolean isImportant) {}
