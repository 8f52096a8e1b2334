package io.baton.replication.durable;

/** Makes another server's words fit for one line of INFO or of the log. */
final class Printable {
    private static final int MAX_LENGTH = 400;

    private Printable() {}

    static String of(String text) {
        return text.substring(0, Math.min(text.length(), MAX_LENGTH)).replaceAll("[^ -~]", "?");
    }
}
