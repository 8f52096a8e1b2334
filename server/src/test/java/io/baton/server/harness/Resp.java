package io.baton.server.harness;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A reply with its exact type. Scalars have text, with one char per byte; the others have elements. */
public record Resp(Type type, String text, List<Resp> elements) {
    /** RESP2's two nulls and RESP3's one are all different types. A map's elements alternate keys and values. */
    public enum Type {
        STATUS,
        ERROR,
        INTEGER,
        BULK,
        ARRAY,
        NULL_BULK,
        NULL_ARRAY,
        NULL,
        DOUBLE,
        BOOLEAN,
        BIG_NUMBER,
        VERBATIM,
        MAP,
        SET,
        PUSH
    }

    private static final Set<Type> NULLS = Set.of(Type.NULL, Type.NULL_BULK, Type.NULL_ARRAY);
    private static final Set<Type> AGGREGATES = Set.of(Type.ARRAY, Type.MAP, Type.SET, Type.PUSH);

    public static Resp scalar(Type type, String text) {
        return new Resp(type, text, List.of());
    }

    public static Resp aggregate(Type type, List<Resp> elements) {
        return new Resp(type, "", List.copyOf(elements));
    }

    public boolean isError() {
        return type == Type.ERROR;
    }

    public boolean isNull() {
        return NULLS.contains(type);
    }

    public boolean isAggregate() {
        return AGGREGATES.contains(type);
    }

    public long number() {
        return Long.parseLong(text);
    }

    public Resp get(int index) {
        return elements.get(index);
    }

    public List<String> texts() {
        return elements.stream().map(Resp::text).toList();
    }

    /** A map, or an array of alternating keys and values. */
    public Map<String, Resp> map() {
        Map<String, Resp> map = new LinkedHashMap<>();
        for (int i = 0; i + 1 < elements.size(); i += 2) {
            map.put(get(i).text(), get(i + 1));
        }
        return map;
    }

    /** Like {@link #map()}, where the values are scalars. */
    public Map<String, String> fields() {
        Map<String, String> fields = new LinkedHashMap<>();
        map().forEach((name, value) -> fields.put(name, value.text()));
        return fields;
    }

    /** The fields of a reply to INFO. */
    public Map<String, String> infoFields() {
        return text.lines()
                .map(line -> line.split(":", 2))
                .filter(parts -> parts.length == 2)
                .collect(Collectors.toMap(parts -> parts[0], parts -> parts[1], (first, last) -> last, TreeMap::new));
    }

    @Override
    public String toString() {
        String name = type.name().toLowerCase(Locale.ROOT);
        return switch (type) {
            case BULK -> Words.quote(Bytes.of(text));
            case ARRAY -> elements.toString();
            case MAP, SET, PUSH -> name + elements;
            case NULL, NULL_BULK, NULL_ARRAY -> name;
            default -> name + "(" + text + ")";
        };
    }
}
