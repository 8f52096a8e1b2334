package io.baton.it.differential;

import java.util.List;

/**
 * The commands of one data type, as {@link Template}s, one to a line.
 *
 * @param fills create data, also for other families' commands to meet
 * @param rare are slow, or wipe out the data that makes the others interesting
 * @param waits block until another client's command serves them
 */
record Family(String name, List<Template> fills, List<Template> commands, List<Template> rare, List<Template> waits) {
    static List<Family> all() {
        return List.of(
                StringFamily.FAMILY,
                KeyFamily.FAMILY,
                ListFamily.FAMILY,
                HashFamily.FAMILY,
                SetFamily.FAMILY,
                SortedSetFamily.FAMILY,
                StreamFamily.FAMILY,
                BitmapFamily.FAMILY,
                HyperLogLogFamily.FAMILY,
                GeoFamily.FAMILY,
                SortFamily.FAMILY,
                DumpFamily.FAMILY,
                TransactionFamily.FAMILY);
    }

    static Family named(String name) {
        return all().stream()
                .filter(family -> family.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(name + " is none of " + all()));
    }

    static Family of(String name, String fills, String commands) {
        return new Family(name, parse(fills), parse(commands), List.of(), List.of());
    }

    Family rarely(String lines) {
        return new Family(name, fills, commands, parse(lines), waits);
    }

    Family waitingWith(String lines) {
        return new Family(name, fills, commands, rare, parse(lines));
    }

    @Override
    public String toString() {
        return name;
    }

    private static List<Template> parse(String lines) {
        return lines.lines().map(Template::new).toList();
    }
}
