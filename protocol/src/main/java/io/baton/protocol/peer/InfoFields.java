package io.baton.protocol.peer;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.Hosts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The lines of an {@code INFO} reply, split once so that each report can read its own fields. */
final class InfoFields {
    /** These make up most of the text, and no report reads them. */
    private static final Set<String> SKIPPED_SECTIONS = Set.of("# Clients", "# Memory", "# Stats", "# CPU");

    private final Map<String, String> values = new HashMap<>();
    private final List<String> replicaLines = new ArrayList<>();
    private long keyCount;

    InfoFields(String text) {
        for (int start = 0; start < text.length(); ) {
            int end = endOf(text, "\n", start);
            String line = text.substring(start, end).stripTrailing();
            int colon = line.indexOf(':');
            if (colon > 0) {
                add(line.substring(0, colon), line.substring(colon + 1));
            } else if (SKIPPED_SECTIONS.contains(line)) {
                end = endOf(text, "\n#", end);
            }
            start = end + 1;
        }
    }

    InfoFields(Map<String, String> fields) {
        fields.forEach(this::add);
    }

    /** The value after the label in a list such as {@code ip=10.0.0.1,port=6379}; empty if there is none. */
    static String part(String list, String label) {
        for (int start = 0; start < list.length(); ) {
            int end = endOf(list, ",", start);
            if (list.startsWith(label, start)) {
                return list.substring(start + label.length(), end);
            }
            start = end + 1;
        }
        return "";
    }

    static long numberIn(String text, long otherwise) {
        long number = Decimal.parse(Bytes.of(text));
        return number == Decimal.INVALID ? otherwise : number;
    }

    static String spell(boolean flag) {
        return flag ? "1" : "0";
    }

    boolean has(String name) {
        return values.containsKey(name);
    }

    /** Empty if there is no such field. */
    String text(String name) {
        return values.getOrDefault(name, "");
    }

    long number(String name, long otherwise) {
        String text = values.get(name);
        return text == null ? otherwise : numberIn(text, otherwise);
    }

    boolean flag(String name) {
        return text(name).equals("1");
    }

    /** Empty if the id is missing or malformed, or is all zeros, by which a server says that it has none. */
    String id(String name) {
        String id = text(name);
        return Hosts.isWellFormed(id) && id.chars().anyMatch(digit -> digit != '0') ? id : "";
    }

    /** The values of {@code slave0}, {@code slave1} and so on. */
    List<String> replicaLines() {
        return replicaLines;
    }

    /** The sum over {@code db0}, {@code db1} and so on. */
    long keyCount() {
        return keyCount;
    }

    private void add(String name, String value) {
        if (isNumbered(name, "slave")) {
            replicaLines.add(value);
        } else if (isNumbered(name, "db")) {
            keyCount += Math.max(0, numberIn(part(value, "keys="), 0));
        } else {
            values.put(name, value);
        }
    }

    private static int endOf(String text, String delimiter, int from) {
        int found = text.indexOf(delimiter, from);
        return found < 0 ? text.length() : found;
    }

    private static boolean isNumbered(String name, String stem) {
        return name.startsWith(stem) && name.length() > stem.length() && Character.isDigit(name.charAt(stem.length()));
    }
}
