package io.baton.server.sentinel;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import io.baton.sentinel.config.GlobalOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A line of a sentinel's file: the words after {@code sentinel} in a directive, or after {@link #NOTE_PREFIX} in a
 * note. Notes hold what only Baton knows. They are comments, so Redis can still read the file, and a version of Baton
 * that does not know one skips it.
 */
record SentinelLine(boolean isNote, List<String> words) {
    static final String DIRECTIVE = "sentinel";
    static final String NOTE_PREFIX = "#baton-v1";

    private static final Set<String> LEARNED = Set.of(
            "monitor", "myid", "current-epoch", "config-epoch", "leader-epoch", "known-replica", "known-sentinel");

    private static final Set<String> GLOBAL_OPTIONS =
            Stream.of(GlobalOption.values()).map(GlobalOption::label).collect(Collectors.toUnmodifiableSet());

    static SentinelLine directive(Object... words) {
        return new SentinelLine(false, Stream.of(words).map(Object::toString).toList());
    }

    static SentinelLine note(Object... words) {
        return new SentinelLine(true, Stream.of(words).map(Object::toString).toList());
    }

    /** Null for any other line. */
    static @Nullable SentinelLine parse(String text) {
        List<Bytes> split = Words.split(Bytes.of(text));
        if (split == null
                || split.size() < 2
                || !(split.get(0).is(DIRECTIVE) || split.get(0).is(NOTE_PREFIX))) {
            return null;
        }
        return new SentinelLine(
                split.get(0).is(NOTE_PREFIX),
                split.stream().skip(1).map(Bytes::toString).toList());
    }

    String kind() {
        String kind = words.get(0).toLowerCase(Locale.ROOT);
        return switch (kind) {
            case "known-slave" -> "known-replica";
            case "primary-reboot-down-after-period" -> "master-reboot-down-after-period";
            default -> kind;
        };
    }

    String word(int index) {
        return words.get(index);
    }

    /** Whether the sentinel keeps this up to date by itself. */
    boolean isLearned() {
        return isNote || LEARNED.contains(kind());
    }

    /** What the line is about. Of two lines with one key, only one counts. */
    List<String> key() {
        int length = switch (kind()) {
            case "known-replica", "known-sentinel", "server" -> 4;
            case "rename-command" -> 3;
            case "myid", "current-epoch", "state-file" -> 1;
            default -> GLOBAL_OPTIONS.contains(kind()) ? 1 : 2;
        };
        List<String> key = new ArrayList<>(words.subList(0, Math.min(length, words.size())));
        key.set(0, isNote ? "#" + kind() : kind());
        return key;
    }

    boolean meansSameAs(@Nullable SentinelLine other) {
        return other != null
                && kind().equals(other.kind())
                && words.subList(1, words.size()).equals(other.words.subList(1, other.words.size()));
    }

    /** Reads back as exactly these words, whatever bytes they hold. */
    String text() {
        return words.stream()
                .map(word -> " " + Words.quoteIfNeeded(Bytes.of(word)))
                .collect(Collectors.joining("", isNote ? NOTE_PREFIX : DIRECTIVE, ""));
    }
}
