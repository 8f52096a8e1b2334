package io.baton.protocol.resp;

import java.util.List;

/** A RESP2 reply, as one node reads it from another. */
public sealed interface Reply {
    /** A simple string, such as {@code OK}. */
    record Status(String text) implements Reply {}

    /** An error; its text begins with the code, such as {@code LOADING}. */
    record Failure(String text) implements Reply {}

    /** An integer. */
    record Numeric(long value) implements Reply {}

    /** A bulk string, a character per byte. */
    record Bulk(String text) implements Reply {}

    /** An array. */
    record Array(List<Reply> elements) implements Reply {}

    /** A null bulk string or array. */
    record Nil() implements Reply {}
}
