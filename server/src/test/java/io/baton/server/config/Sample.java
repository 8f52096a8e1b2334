package io.baton.server.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.baton.platform.jdk.JdkDisk;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.stream.Stream;

/** A small set of options of every kind. */
final class Sample {
    enum Policy {
        ALLKEYS_LRU,
        NOEVICTION
    }

    /** Like Redis's save: lines add up, the first replaces the default, and an empty word clears. */
    private static final class SavePoints implements Syntax<List<String>> {
        @Override
        public List<String> parse(List<String> words, List<String> current) {
            return words.equals(List.of("")) ? List.of() : words;
        }

        @Override
        public List<String> parseAnother(List<String> words, List<String> soFar) {
            return words.equals(List.of(""))
                    ? List.of()
                    : Stream.concat(soFar.stream(), words.stream()).toList();
        }

        @Override
        public String show(List<String> value) {
            return String.join(" ", value);
        }

        @Override
        public boolean takesSeveralWords() {
            return true;
        }
    }

    static final Option<Long> PORT = Option.integer("port", 6379, 0, 65535);
    static final Option<Long> PRIORITY =
            Option.integer("replica-priority", 100, 0, 1000).alias("slave-priority");
    static final Option<Long> DATABASES =
            Option.integer("databases", 16, 1, 100).immutable();
    static final Option<Long> DELAY =
            Option.integer("key-load-delay", 0, 0, 100).hidden();
    static final Option<Long> FENCE = Option.integer("fence-seconds", 5, 0, 100).batonOnly();
    static final Option<Long> MAXMEMORY = Option.memory("maxmemory", 0, 0, Long.MAX_VALUE);
    static final Option<Boolean> APPENDONLY = Option.bool("appendonly", false);
    static final Option<Policy> POLICY = Option.choice("maxmemory-policy", Policy.NOEVICTION);
    static final Option<String> PASSWORD = Option.text("requirepass", "").sensitive();
    static final Option<List<String>> SAVE = Option.of("save", List.of("3600", "1"), new SavePoints());
    static final Option<List<List<String>>> SENTINEL = Option.directive("sentinel");

    private Sample() {}

    static Config load(String... commandLine) {
        return loadWithInput("", commandLine);
    }

    static Config loadWithInput(String input, String... commandLine) {
        var config = new Config(
                List.of(
                        PORT,
                        PRIORITY,
                        DATABASES,
                        DELAY,
                        FENCE,
                        MAXMEMORY,
                        APPENDONLY,
                        POLICY,
                        PASSWORD,
                        SAVE,
                        SENTINEL),
                new JdkDisk());
        CommandLine.parse(commandLine).loadInto(config, new ByteArrayInputStream(input.getBytes(UTF_8)));
        return config;
    }
}
