package io.baton.server.config;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The outcomes of the lookups that ran ahead of one {@code CONFIG SET}, or of one transaction. */
public final class LookupAnswers {
    public static final LookupAnswers NONE = new LookupAnswers(List.of());

    private final Map<Lookup<?>, Supplier<?>> outcomes = new HashMap<>();

    /** Runs them, which blocks. */
    public LookupAnswers(List<Lookup<?>> lookups) {
        for (Lookup<?> lookup : lookups) {
            try {
                Object answer = lookup.run();
                outcomes.put(lookup, () -> answer);
            } catch (ConfigException failure) {
                outcomes.put(lookup, () -> {
                    throw failure;
                });
            }
        }
    }

    /** Runs a lookup that was not foreseen. */
    @SuppressWarnings("unchecked") // Each outcome is its own lookup's.
    public <T> T answer(Lookup<T> lookup) {
        Supplier<?> outcome = outcomes.get(lookup);
        return outcome == null ? lookup.run() : (T) outcome.get();
    }
}
