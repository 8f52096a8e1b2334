package io.baton.server.command;

import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.config.Syntax;
import io.baton.store.number.Doubles;
import io.baton.store.number.ShortestDouble;
import java.util.stream.Stream;

/** The version of Redis that a node reports, and whose replies it gives where versions differ. */
public enum Compatibility {
    REDIS_7_0("7.0", 0, 15),
    REDIS_7_4("7.4", 4, 7);

    public static final Option<Compatibility> OPTION = Option.of(
                    "compatibility", REDIS_7_0, Syntax.word(Compatibility::named, version -> version.label))
            .immutable()
            .batonOnly()
            .summary("The version of Redis that is reported, and whose replies are given: 7.0 or 7.4.");

    private static final int MAJOR = 7;

    private final String label;
    private final int minor;
    private final int patch;

    Compatibility(String label, int minor, int patch) {
        this.label = label;
        this.minor = minor;
        this.patch = patch;
    }

    public String version() {
        return label + "." + patch;
    }

    /** One byte for each part of the version. */
    public int versionNumber() {
        return MAJOR << 16 | minor << 8 | patch;
    }

    public boolean is74() {
        return this == REDIS_7_4;
    }

    public String spell(double value) {
        return is74() ? ShortestDouble.format(value) : Doubles.format(value);
    }

    private static Compatibility named(String label) {
        return Stream.of(values())
                .filter(version -> version.label.equals(label))
                .findFirst()
                .orElseThrow(() -> new ConfigException("argument(s) must be one of the following: 7.0, 7.4"));
    }
}
