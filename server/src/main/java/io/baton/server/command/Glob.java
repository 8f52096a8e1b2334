package io.baton.server.command;

import io.baton.protocol.Bytes;
import java.util.Locale;

/** Redis's patterns: {@code *}, {@code ?}, {@code [a-z]}, {@code [^a]} and {@code \}. Time is at most pattern times text. */
public final class Glob {
    private static final int MISMATCH = -1;

    private Glob() {}

    public static boolean matches(Bytes pattern, Bytes text) {
        // As in Redis, no pattern but the empty one matches an empty text; callers treat a lone * apart.
        if (text.isEmpty()) {
            return pattern.isEmpty();
        }
        int at = 0;
        int afterStar = MISMATCH;
        int starEnd = 0;
        int position = 0;
        while (position < text.length()) {
            if (at < pattern.length() && pattern.at(at) == '*') {
                afterStar = ++at;
                starEnd = position;
                continue;
            }
            at = at < pattern.length() ? matchOne(pattern, at, text.at(position)) : MISMATCH;
            position++;
            if (at == MISMATCH) {
                // Only the last star needs to take more: an earlier one could only move the same match further on.
                if (afterStar == MISMATCH) {
                    return false;
                }
                at = afterStar;
                position = ++starEnd;
            }
        }
        while (at < pattern.length() && pattern.at(at) == '*') {
            at++;
        }
        return at == pattern.length();
    }

    /** Like {@link #matches}, but a lone {@code *} takes the empty text too, as it does for keys. */
    public static boolean selects(Bytes pattern, Bytes text) {
        return pattern.is("*") || matches(pattern, text);
    }

    public static boolean matchesIgnoringCase(String pattern, String text) {
        return matches(Bytes.of(pattern.toLowerCase(Locale.ROOT)), Bytes.of(text.toLowerCase(Locale.ROOT)));
    }

    /** Returns the position after the pattern's element at {@code at}, if that takes the byte. */
    private static int matchOne(Bytes pattern, int at, byte wanted) {
        byte first = pattern.at(at);
        if (first == '[') {
            return matchClass(pattern, at + 1, wanted);
        }
        if (first == '\\' && at + 1 < pattern.length()) {
            return pattern.at(at + 1) == wanted ? at + 2 : MISMATCH;
        }
        return first == '?' || first == wanted ? at + 1 : MISMATCH;
    }

    private static int matchClass(Bytes pattern, int start, byte wanted) {
        boolean negated = start < pattern.length() && pattern.at(start) == '^';
        boolean found = false;
        int at = negated ? start + 1 : start;
        while (at < pattern.length() && pattern.at(at) != ']') {
            byte next = pattern.at(at);
            if (next == '\\' && at + 1 < pattern.length()) {
                found |= pattern.at(at + 1) == wanted;
                at += 2;
            } else if (at + 2 < pattern.length() && pattern.at(at + 1) == '-') {
                byte last = pattern.at(at + 2);
                found |= wanted >= Math.min(next, last) && wanted <= Math.max(next, last);
                at += 3;
            } else {
                found |= next == wanted;
                at++;
            }
        }
        return found != negated ? Math.min(at + 1, pattern.length()) : MISMATCH;
    }
}
