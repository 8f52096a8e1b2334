package io.baton.replication.durable;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.peer.VotingRule;
import io.baton.protocol.resp.Words;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The servers that count toward a majority, each as {@code host:port}, sorted so that equal lists are equal. */
public record Members(List<String> names) {
    public static final Members NONE = new Members(List.of());

    private static final int MAX_MEMBERS = 9;
    private static final Pattern NAME =
            Pattern.compile("(?:([a-z0-9._-]{1,255})|\\[([a-z0-9:.%]{2,64})]):([1-9]\\d{0,4})");

    public Members {
        names = names.stream().sorted().toList();
    }

    /** Throws {@link IllegalArgumentException}, naming the problem, unless the words are distinct addresses. */
    public static Members of(List<String> words) {
        List<String> names = words.stream()
                .filter(word -> !word.isEmpty())
                .map(word -> word.toLowerCase(Locale.ROOT))
                .toList();
        if (names.size() > MAX_MEMBERS) {
            throw new IllegalArgumentException("a group has at most " + MAX_MEMBERS + " members");
        }
        if (names.stream().map(Members::addressOf).distinct().count() < names.size()) {
            throw new IllegalArgumentException("a member is named twice");
        }
        return new Members(names);
    }

    /** Reads what {@link #toString} wrote. */
    static Members parse(String text) {
        return of(List.of(text.split(",", -1)));
    }

    static Address addressOf(String name) {
        Matcher context = NAME.matcher(name);
        if (!context.matches() || Integer.parseInt(context.group(3)) > 65_535) {
            throw new IllegalArgumentException(Words.quote(Bytes.of(name)) + " is not host:port");
        }
        return new Address(
                context.group(1) != null ? context.group(1) : context.group(2), Integer.parseInt(context.group(3)));
    }

    public boolean isEmpty() {
        return names.isEmpty();
    }

    boolean contains(String name) {
        return names.contains(name);
    }

    int majority() {
        return VotingRule.majorityOf(names.size());
    }

    boolean hasMajorityThat(Predicate<String> condition) {
        return VotingRule.hasMajority(names, condition);
    }

    /** How many members must be added or removed to get the other list. */
    long distanceTo(Members other) {
        return names.size()
                + other.names.size()
                - 2 * names.stream().filter(other::contains).count();
    }

    @Override
    public String toString() {
        return String.join(",", names);
    }
}
