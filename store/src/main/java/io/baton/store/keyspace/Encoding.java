package io.baton.store.keyspace;

/**
 * One way in which a {@link ValueType} stores its values: so many trees and so many 64-bit numbers. The keyspace
 * measures, copies, frees and compacts a value by this shape alone. Encodings are compared by identity.
 */
public final class Encoding {
    final int trees;
    final int numbers;
    final boolean hasExpiringFields;
    private final String label;

    private Encoding(String label, int trees, int numbers, boolean hasExpiringFields) {
        this.hasExpiringFields = hasExpiringFields;
        this.label = label;
        this.trees = trees;
        this.numbers = numbers;
    }

    /** A new value starts with empty trees, and with numbers that are zero. */
    public static Encoding of(String label, int trees, int numbers) {
        long words = (long) trees + numbers;
        int maxWords = EntryBlocks.MAX_PAYLOAD_BYTES / Long.BYTES;
        if (trees < 0 || numbers < 0 || words == 0 || words > maxWords) {
            throw new IllegalArgumentException(
                    "the encoding " + label + " must have 1 to " + maxWords + " trees and numbers");
        }
        return new Encoding(label, trees, numbers, false);
    }

    /** For a value of an {@link ExpiringFields} type. Its one number is the keyspace's: see {@link Entry#setFieldDeadline}. */
    public static Encoding withExpiringFields(String label, int trees) {
        return new Encoding(label, trees, 1, true);
    }

    /** For a string whose bytes lie in the key's own block. */
    static Encoding inline(String label) {
        return new Encoding(label, 0, 0, false);
    }

    /** Redis's name for the encoding that it would use. */
    public String label() {
        return label;
    }

    @Override
    public String toString() {
        return label;
    }

    boolean isInline() {
        return trees + numbers == 0;
    }

    int payloadBytes() {
        return Long.BYTES * (trees + numbers);
    }
}
