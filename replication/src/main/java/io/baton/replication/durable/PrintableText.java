package io.baton.replication.durable;

/** Shortens and cleans text from another server, so that it fits in one line of INFO or of the log. */
final class PrintableText {
    private static final int MAX_LENGTH = 400;

    private PrintableText() {}

    static String toOneLine(String text) {
        return text.substring(0, Math.min(text.length(), MAX_LENGTH)).replaceAll("[^ -~]", "?");
    }
}
