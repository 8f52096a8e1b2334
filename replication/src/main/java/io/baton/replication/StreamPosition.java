package io.baton.replication;

/** A place in a history: its id, the count of bytes up to here, and the database that the stream has selected. */
public record StreamPosition(String id, long offset, int database) {}
