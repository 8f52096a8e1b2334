package io.baton.protocol.resp;

import java.util.List;

/** A RESP2 reply, as one node reads it from another. */
public sealed interface Reply {
    /** A simple string, such as {@code OK}. */
    record Status(String text) implements Reply {}

    /** An error; its text begins with the code, such as {@code LOADING}. */
    record Failure(String text) implements Reply {
        /** What Redis answered in place of {@code NOAUTH} before it had that code. */
        private static final String OLD_NOAUTH = "ERR operation not permitted";

        public ErrorCode code() {
            return ErrorCode.of(text);
        }

        /** Whether the node works, and may run the command after a login. */
        public boolean asksForLogin() {
            return code() == ErrorCode.NOAUTH || code() == ErrorCode.NOPERM || text.startsWith(OLD_NOAUTH);
        }

        /** Whether the user or password that was given, if any, is wrong or not enough. */
        public boolean rejectsCredentials() {
            return code() == ErrorCode.NOAUTH || code() == ErrorCode.NOPERM || code() == ErrorCode.WRONGPASS;
        }
    }

    /** An integer. */
    record Numeric(long value) implements Reply {}

    /** A bulk string, a character per byte. */
    record Bulk(String text) implements Reply {}

    /** An array. */
    record Array(List<Reply> elements) implements Reply {}

    /** A null bulk string or array. */
    record Nil() implements Reply {}
}
