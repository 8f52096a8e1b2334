package io.baton.store.keyspace;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The value types of one keyspace. It numbers their encodings, and each key's header holds such a number. The numbers
 * never leave memory, so they may differ between nodes. It never changes, so threads can share it.
 */
public final class ValueTypes {
    /** As many as the bits in a key's header can tell apart. */
    static final int MAX_ENCODINGS = 64;

    /** A dump uses the codes from here up for what stands between values. */
    private static final int FIRST_RDB_OPCODE = 243;

    // Indexed by an encoding's number. Every command reads these, so their users keep them in fields of their own.
    final Encoding[] encodings;
    final ValueType[] typeByEncoding;
    final int[] typeIndexByEncoding;

    private final List<ValueType> types;

    private final @Nullable ValueType[] typeByRdbCode = new ValueType[FIRST_RDB_OPCODE];

    /**
     * The first type must have {@link StringValue#ENCODINGS}, so that those have the same numbers in every keyspace.
     *
     * @throws IllegalArgumentException if two types clash, or if there are too many encodings
     */
    public ValueTypes(List<ValueType> types) {
        this.types = List.copyOf(types);
        encodings = types.stream().flatMap(type -> type.encodings().stream()).toArray(Encoding[]::new);
        require(encodings.length <= MAX_ENCODINGS, "there are more than " + MAX_ENCODINGS + " encodings");
        require(Arrays.stream(encodings).distinct().count() == encodings.length, "an encoding is declared twice");
        require(
                !types.isEmpty() && types.get(0).encodings().equals(StringValue.ENCODINGS),
                "the first type is not that of strings");
        typeByEncoding = new ValueType[encodings.length];
        typeIndexByEncoding = new int[encodings.length];
        Set<String> names = new HashSet<>();
        for (int index = 0; index < types.size(); index++) {
            ValueType type = types.get(index);
            require(names.add(type.name().toLowerCase(Locale.ROOT)), "two types are named " + type.name());
            for (Encoding encoding : type.encodings()) {
                typeByEncoding[numberOf(encoding)] = type;
                typeIndexByEncoding[numberOf(encoding)] = index;
            }
            claimRdbCodes(type);
        }
    }

    /** These types and one more. */
    public ValueTypes plus(ValueType type) {
        return new ValueTypes(Stream.concat(types.stream(), Stream.of(type)).toList());
    }

    /** The type that loads the form with this code; null if there is none. */
    public @Nullable ValueType forRdbCode(int code) {
        return code < typeByRdbCode.length ? typeByRdbCode[code] : null;
    }

    int count() {
        return types.size();
    }

    int maxTrees() {
        int most = 0;
        for (Encoding encoding : encodings) {
            most = Math.max(most, encoding.trees);
        }
        return most;
    }

    /** A search, but a short one, and only for a value that is created or replaced. */
    int numberOf(Encoding encoding) {
        for (int number = 0; number < encodings.length; number++) {
            if (encodings[number] == encoding) {
                return number;
            }
        }
        throw new IllegalArgumentException("no type of this keyspace has the encoding " + encoding);
    }

    private void claimRdbCodes(ValueType type) {
        for (int code : type.rdbCodes()) {
            require(
                    code >= 0 && code < FIRST_RDB_OPCODE && typeByRdbCode[code] == null,
                    "the type " + type.name() + " cannot have the RDB code " + code
                            + ", which is taken or out of range");
            typeByRdbCode[code] = type;
        }
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw new IllegalArgumentException(problem);
        }
    }
}
