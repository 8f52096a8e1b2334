package io.baton.replication.durable;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.peer.VotingRule;
import io.baton.protocol.resp.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The servers that count toward a majority, or the value of {@code sync-members}, which may give only their number.
 *
 * @param names sorted, so that equal lists are equal: ids in a sized group, and else {@code host:port}
 * @param size how many members a sized group is to have; zero for a list of addresses
 * @param places where each member of a sized group was seen last
 */
public record Members(List<String> names, int size, Map<String, Address> places) {
    public static final Members NONE = new Members(List.of(), 0, Map.of());

    private static final int MAX_MEMBERS = 9;
    private static final Pattern NAME =
            Pattern.compile("(?:([a-z0-9._-]{1,255})|\\[([a-z0-9:.%]{2,64})]):([1-9]\\d{0,4})");
    private static final Pattern ID = Pattern.compile("[0-9a-f]{40}");
    private static final Pattern PLACED_ID = Pattern.compile("([0-9a-f]{40})@\\[?(.+?)]?:(\\d{1,5})");

    public Members {
        names = names.stream().sorted().toList();
        places = Map.copyOf(places);
    }

    /** Throws {@link IllegalArgumentException}, naming the problem, unless the words are a size or distinct addresses. */
    public static Members of(List<String> words) {
        List<String> names = words.stream()
                .filter(word -> !word.isEmpty())
                .map(word -> word.toLowerCase(Locale.ROOT))
                .toList();
        if (names.size() == 1 && Decimal.isInteger(Bytes.of(names.get(0)))) {
            return ofSize(Decimal.parse(Bytes.of(names.get(0))));
        }
        if (names.size() > MAX_MEMBERS) {
            throw new IllegalArgumentException("a group has at most " + MAX_MEMBERS + " members");
        }
        if (names.stream().map(Members::parseAddress).distinct().count() < names.size()) {
            throw new IllegalArgumentException("a member is named twice");
        }
        return new Members(names, 0, Map.of());
    }

    /** Reads what {@link #toString} wrote. */
    static Members parse(String text) {
        List<String> words = List.of(text.split(",", -1));
        if (!Decimal.isInteger(Bytes.of(words.get(0)))) {
            return of(words);
        }
        Members members = of(words.subList(0, 1));
        for (String word : words.subList(1, words.size())) {
            Matcher member = PLACED_ID.matcher(word);
            if (!member.matches() || members.names.size() == MAX_MEMBERS) {
                throw new IllegalArgumentException(Words.quote(Bytes.of(word)) + " is not id@host:port");
            }
            members = members.with(member.group(1), new Address(member.group(2), Integer.parseInt(member.group(3))));
        }
        return members;
    }

    static boolean isId(String name) {
        return ID.matcher(name).matches();
    }

    static Address parseAddress(String name) {
        Matcher parts = NAME.matcher(name);
        if (!parts.matches() || Integer.parseInt(parts.group(3)) > 65_535) {
            throw new IllegalArgumentException(Words.quote(Bytes.of(name)) + " is not host:port");
        }
        return new Address(parts.group(1) != null ? parts.group(1) : parts.group(2), Integer.parseInt(parts.group(3)));
    }

    /** Whether durable mode is off. */
    public boolean isEmpty() {
        return names.isEmpty() && !isSized();
    }

    /** The words of {@code sync-members} that stand for it. */
    public List<String> words() {
        return isSized() ? List.of(Integer.toString(size)) : names;
    }

    /** Where the members are, or were seen last. */
    List<Address> addresses() {
        return names.stream()
                .map(name -> isSized() ? places.get(name) : parseAddress(name))
                .toList();
    }

    /** What {@code sync-members} can say of it. */
    Members asOption() {
        return of(words());
    }

    boolean isSized() {
        return size > 0;
    }

    boolean contains(String name) {
        return names.contains(name);
    }

    /** How people know a member. */
    String describe(String name) {
        Address place = places.get(name);
        return place == null ? name : place.toString();
    }

    /** The same for them all. */
    String describe() {
        return names.isEmpty() ? toString() : names.stream().map(this::describe).collect(Collectors.joining(","));
    }

    int majority() {
        return VotingRule.majorityOf(names.size());
    }

    /** Whether it has too few members for the promise that its size makes. */
    boolean isShort() {
        return isSized() && names.size() < VotingRule.majorityOf(size);
    }

    boolean hasMajorityThat(Predicate<String> condition) {
        return VotingRule.hasMajority(names, condition);
    }

    boolean overlaps(Members other) {
        return names.stream().anyMatch(other::contains);
    }

    /** How many members must be added or removed to get the other list. */
    long distanceTo(Members other) {
        return names.size()
                + other.names.size()
                - 2 * names.stream().filter(other::contains).count();
    }

    /** Adds a member to a sized group, or moves one. */
    Members with(String id, Address place) {
        Map<String, Address> changed = new HashMap<>(places);
        changed.put(id, place);
        return new Members(List.copyOf(changed.keySet()), size, changed);
    }

    Members without(String id) {
        Map<String, Address> changed = new HashMap<>(places);
        changed.remove(id);
        return new Members(List.copyOf(changed.keySet()), size, changed);
    }

    Members resized(int newSize) {
        return new Members(names, newSize, places);
    }

    /** One word: the addresses, or the size and then each {@code id@host:port}. */
    @Override
    public String toString() {
        return isSized()
                ? size
                        + names.stream()
                                .map(id -> "," + id + "@" + places.get(id))
                                .collect(Collectors.joining())
                : String.join(",", names);
    }

    private static Members ofSize(long size) {
        if (size < 1 || size > MAX_MEMBERS) {
            throw new IllegalArgumentException("a group has 1 to " + MAX_MEMBERS + " members");
        }
        return new Members(List.of(), (int) size, Map.of());
    }
}
