package io.baton.server.aof;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The list of the append-only file's parts. The data is the base, if there is one, and then each increment in turn. */
public record Manifest(List<Part> parts) {
    static final Manifest EMPTY = new Manifest(List.of());

    private static final int MAX_LINE_BYTES = 1024;
    private static final String MALFORMED = "Invalid AOF manifest file format";

    /** In the order in which a manifest lists them. History is what a rewrite has replaced. */
    enum Kind {
        BASE,
        HISTORY,
        INCREMENT;

        String letter() {
            return name().substring(0, 1).toLowerCase(Locale.ROOT);
        }
    }

    /** The name has one char per byte. */
    record Part(String name, long sequence, Kind kind) {}

    public static Manifest parse(List<String> lines) throws AofException {
        List<Part> parts = new ArrayList<>();
        boolean hasBase = false;
        long lastIncrement = 0;
        for (int index = 0; index < lines.size(); index++) {
            String line = lines.get(index);
            if (line.startsWith("#")) {
                continue;
            }
            Part part = parseLine(line, index);
            require(part.kind() != Kind.BASE || !hasBase, "Found duplicate base file information", index);
            hasBase |= part.kind() == Kind.BASE;
            if (part.kind() == Kind.INCREMENT) {
                require(part.sequence() > lastIncrement, "Found a non-monotonic sequence number", index);
                lastIncrement = part.sequence();
            }
            parts.add(part);
        }
        require(!lines.isEmpty(), "Found an empty AOF manifest", 0);
        return sorted(parts.stream());
    }

    public String format() {
        return parts.stream()
                .map(part -> "file " + Words.quoteIfNeeded(Bytes.of(part.name())) + " seq " + part.sequence() + " type "
                        + part.kind().letter() + "\n")
                .collect(Collectors.joining());
    }

    static boolean isBareName(String name) {
        return name.chars().noneMatch(letter -> letter == '/' || letter == '\\' || letter == 0);
    }

    /** The parts that hold the data, in order. */
    List<Part> live() {
        return parts.stream().filter(part -> part.kind() != Kind.HISTORY).toList();
    }

    List<Part> all(Kind kind) {
        return parts.stream().filter(part -> part.kind() == kind).toList();
    }

    Optional<Part> last(Kind kind) {
        return all(kind).stream().reduce((earlier, later) -> later);
    }

    Manifest with(Part part) {
        return sorted(Stream.concat(parts.stream(), Stream.of(part)));
    }

    /** Everything becomes history but for these parts, which may be new. */
    Manifest replacedBy(List<Part> current) {
        Stream<Part> history = parts.stream()
                .filter(part -> !current.contains(part))
                .map(part -> new Part(part.name(), part.sequence(), Kind.HISTORY));
        return sorted(Stream.concat(history, current.stream()));
    }

    private static Manifest sorted(Stream<Part> parts) {
        return new Manifest(parts.sorted(Comparator.comparing(Part::kind)).toList());
    }

    private static Part parseLine(String line, int index) throws AofException {
        require(line.length() <= MAX_LINE_BYTES, "The AOF manifest file contains too long line", index);
        List<Bytes> words = Objects.requireNonNullElse(Words.split(Bytes.of(line)), List.of());
        // Keys that are unknown here belong to later versions.
        Map<String, String> fields = new HashMap<>();
        for (int at = 0; at + 1 < words.size(); at += 2) {
            fields.put(
                    words.get(at).toString().toLowerCase(Locale.ROOT),
                    words.get(at + 1).toString());
        }
        String name = fields.getOrDefault("file", "");
        String type = fields.getOrDefault("type", "");
        long sequence = Decimal.parse(Bytes.of(fields.getOrDefault("seq", "")));
        require(words.size() % 2 == 0 && !name.isEmpty() && !type.isEmpty() && sequence > 0, MALFORMED, index);
        require(isBareName(name), "File can't be a path, just a filename", index);
        Optional<Kind> kind = Arrays.stream(Kind.values())
                .filter(known -> type.startsWith(known.letter()))
                .findAny();
        require(kind.isPresent(), "Unknown AOF file type", index);
        return new Part(name, sequence, kind.orElseThrow());
    }

    private static void require(boolean condition, String problem, int lineIndex) throws AofException {
        if (!condition) {
            throw new AofException(problem + " (at line " + (lineIndex + 1) + ")");
        }
    }
}
