package io.baton.it.differential;

import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * What a template's {@code <name>} stands for. Each has ordinary values, and edge cases one time in six. None makes a
 * key expire during a run, blocks for long, or has Redis allocate without limit.
 */
final class Vocabulary {
    /** Replaced, when the command is sent, by a recent reply to DUMP. */
    static final String PAYLOAD = "<a dump>";

    /** Replaced, when the command is sent, by the port of a server that takes migrated keys. */
    static final String SINK = "<a port>";

    private static final String MAX = "9223372036854775807";
    private static final String MIN = "-9223372036854775808";
    private static final String NOT_INTEGERS = "9223372036854775808 -9223372036854775809 +1 01 -0 1.5 1e2";
    private static final String EXTREMES =
            MAX + " " + MIN + " -" + MAX + " 2147483647 2147483648 -2147483649 4294967296 " + NOT_INTEGERS;
    private static final String ODD_FLOATS =
            "inf -inf +inf Infinity nan -0 -0.0 1e308 -1e308 1e-320 1e400 1e5000 0x10 .5 5. 1e17 1e21 3.0e-5 1,5 1d "
                    + "9007199254740993 " + MAX;
    private static final List<String> ODD_TEXT = List.of(
            "",
            " ",
            " 1",
            "1 ",
            "A",
            "\u00ff\0\r\n",
            "\u00c3\u00a9",
            "007",
            "-0",
            "1.5",
            MAX,
            MIN,
            "32768",
            "2147483648");
    private static final List<Integer> LENGTHS = List.of(8, 9, 44, 45, 63, 64, 65, 300, 5000);
    private static final List<Integer> SIZES = List.of(20, 126, 128, 129, 510, 512, 513);

    interface Source {
        List<String> draw(Random random);
    }

    private Vocabulary() {}

    static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    static Source named(String name) {
        if (Keys.KINDS.contains(name)) {
            return word(random -> Keys.of(name, random));
        }
        return switch (name) {
            case "key" -> word(Keys::any);
            case "value" -> mostly(oneOf("a b c d e f g hello 0 1 2 3 -1 10"), word(Vocabulary::oddText));
            case "letter" -> mostly(oneOf("a b c d e f g aa ab"), word(Vocabulary::oddText));
            case "small" -> range(-3, 12);
            case "integer" -> mostly(range(-5, 20), oneOf(EXTREMES));
            case "index" -> mostly(range(-6, 7), oneOf(EXTREMES + " 127 -128 600"));
            case "count" -> mostly(range(1, 6), oneOf("0 0 -1 200 " + EXTREMES));
            case "sample" -> mostly(range(-6, 7), oneOf("200 -200 " + MAX + " " + MIN + " " + NOT_INTEGERS));
            case "offset" -> mostly(range(0, 40), oneOf("-1 1000 4294967296 " + MAX + " " + NOT_INTEGERS));
            case "float" -> mostly(oneOf("0 1 2 3 4 5 -1 1.5 -2.25 0.1 0.2 3.14159 1e3"), oneOf(ODD_FLOATS));
            case "score-bound" ->
                mostly(oneOf("-inf +inf -inf +inf 0 1 2 5 (0 (1 (3 1.5"), oneOf("( (inf (nan [1 " + ODD_FLOATS));
            case "lex-bound" -> mostly(oneOf("- + - + [a (a [c (c [e (g [aa"), oneOf("[ ( a -a +a [\u00ff"));
            case "glob" ->
                mostly(oneOf("* ? a* *1 [a-c] [^a]* *:0 s*:? m1*"), oneOf("[ [] [^] [c-a] \\ \\a a[ ** [a-"));
            case "database" -> mostly(oneOf("0 0 1"), oneOf("-1 16 " + EXTREMES));
            case "timeout" -> mostly(oneOf("0.002"), oneOf("-1 nan 1,5"));
            case "payload" -> mostly(word(random -> PAYLOAD), word(Vocabulary::oddText));
            case "sink" -> word(random -> SINK);
            case "empty" -> word(random -> "");
            default -> timeOrBulk(name);
        };
    }

    private static Source timeOrBulk(String name) {
        // Lifetimes are far apart, so that GT and LT never hang on the milliseconds between two commands.
        return switch (name) {
            case "seconds" ->
                mostly(spaced(0, 1000), oneOf("0 -1 " + MAX + " " + MIN + " 9223372036854775 " + NOT_INTEGERS));
            case "millis" -> mostly(spaced(0, 1_000_000), oneOf("0 -1 " + MAX + " " + MIN + " " + NOT_INTEGERS));
            case "unix-seconds" -> mostly(spaced(4_000_000_000L, 1000), oneOf("0 1 -1 " + MAX + " " + MIN + " 1.5"));
            case "unix-millis" ->
                mostly(spaced(4_000_000_000_000L, 1_000_000), oneOf("0 1 -1 " + MAX + " " + MIN + " 1.5"));
            case "many-integers" -> many(i -> List.of(Integer.toString(i * 67 - 300)));
            case "many-members" -> many(i -> List.of("m" + i));
            case "many-fields" -> many(i -> List.of("m" + i, Integer.toString(i)));
            case "many-scored" -> many(i -> List.of(Double.toString(i % 50 / 4.0), "m" + i));
            case "many-unscored" -> many(i -> List.of("0", "m" + i));
            case "many-random" ->
                random -> random.ints(pick(random, SIZES) * 2L)
                        .mapToObj(Integer::toString)
                        .toList();
            default -> ofOneFamily(name);
        };
    }

    private static Source ofOneFamily(String name) {
        return switch (name) {
            case "id" ->
                mostly(word(Vocabulary::streamId), oneOf("0 0-0 - + $ > 5 1- -1 1-x " + StreamFamily.LAST_ID + "0"));
            case "id-bound" ->
                mostly(
                        word(random -> pick(random, List.of("", "", "(")) + streamId(random)),
                        oneOf("- + 0 7 (7 (- (+ (0-0 $ " + StreamFamily.LAST_ID + " (" + StreamFamily.LAST_ID));
            case "next-id" -> word(random -> random.nextInt(1, 9) + "-*");
            case "group" -> mostly(oneOf("g0"), oneOf("g1"));
            case "consumer" -> oneOf("c0 c1 c2");
            case "min-idle" -> mostly(oneOf("0"), oneOf("5000000 5000000 -1 1.5"));
            case "field-type" -> mostly(oneOf("u1 u4 u8 i5 i8 i16 u31 u63 i64"), oneOf("u64 i65 i0 U8 I8 x8 u"));
            case "field-offset" ->
                mostly(oneOf("0 1 7 8 13 64 #0 #1 #3"), oneOf("-1 #-1 # 4294967296 " + NOT_INTEGERS));
            case "place" -> oneOf("p0 p1 p2 p3 p4 p5 p6 p7");
            case "position" -> mostly(Vocabulary::position, Vocabulary::oddPosition);
            case "distance" -> mostly(oneOf("50 100 200 500 1000 150000"), oneOf("0 -1 0.5 1,5 nan"));
            case "unit" -> mostly(oneOf("km km m mi ft"), oneOf("KM yards"));
            default -> throw new IllegalArgumentException("No such word in the vocabulary: " + name);
        };
    }

    private static String streamId(Random random) {
        return random.nextInt(1, 10) + "-" + random.nextInt(3);
    }

    private static List<String> position(Random random) {
        return List.of(Double.toString(random.nextDouble(11, 17)), Double.toString(random.nextDouble(36, 40)));
    }

    private static List<String> oddPosition(Random random) {
        String jitter = Integer.toString(random.nextInt(100_000));
        List<String> longitudes = List.of("179.9" + jitter, "-179.9" + jitter, "0.0" + jitter, "181", "nan");
        return List.of(pick(random, longitudes), pick(random, List.of("0", "85.05112878", "-85", "86", "inf")));
    }

    private static String oddText(Random random) {
        return random.nextBoolean() ? pick(random, ODD_TEXT) : "x".repeat(pick(random, LENGTHS));
    }

    private static Source word(Function<Random, String> word) {
        return random -> List.of(word.apply(random));
    }

    private static Source oneOf(String words) {
        List<String> choices = List.of(words.split(" "));
        return word(random -> pick(random, choices));
    }

    private static Source range(int from, int to) {
        return word(random -> Integer.toString(random.nextInt(from, to)));
    }

    private static Source spaced(long base, long gap) {
        return word(random -> Long.toString(base + gap * random.nextInt(100, 1_000_000)));
    }

    private static Source many(IntFunction<List<String>> item) {
        return random -> IntStream.range(0, pick(random, SIZES))
                .mapToObj(item)
                .flatMap(List::stream)
                .toList();
    }

    private static Source mostly(Source ordinary, Source edge) {
        return random -> (random.nextInt(6) == 0 ? edge : ordinary).draw(random);
    }
}
