package io.baton.server.client;

import io.baton.server.config.ConfigException;
import io.baton.server.config.Syntax;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** How much unsent output each class of client may have. */
public record OutputLimits(Limit normal, Limit replica, Limit pubsub) {
    static final OutputLimits DEFAULTS =
            new OutputLimits(new Limit(0, 0, 0), new Limit(256 << 20, 64 << 20, 60), new Limit(32 << 20, 8 << 20, 60));
    static final Syntax<OutputLimits> SYNTAX = new LimitsSyntax();

    /** Zero bytes means no limit. */
    public record Limit(long hardBytes, long softBytes, long softSeconds) {}

    Limit of(ClientKind kind) {
        return switch (kind) {
            case REPLICA -> replica;
            case PUBSUB -> pubsub;
            case NORMAL, MASTER -> normal;
        };
    }

    private static final class LimitsSyntax implements Syntax<OutputLimits> {
        private static final Syntax<Long> BYTES = Syntax.memory(0, Long.MAX_VALUE);
        private static final Syntax<Long> SECONDS = Syntax.integer(0, Integer.MAX_VALUE);

        @Override
        public boolean takesSeveralWords() {
            return true;
        }

        @Override
        public OutputLimits parse(List<String> words, OutputLimits current) {
            if (words.size() % 4 != 0) {
                throw new ConfigException("Wrong number of arguments in buffer limit configuration.");
            }
            OutputLimits limits = current;
            for (int at = 0; at < words.size(); at += 4) {
                ClientKind kind = ClientKind.named(words.get(at));
                if (kind == null || kind == ClientKind.MASTER) {
                    throw new ConfigException("Invalid client class specified in buffer limit configuration.");
                }
                Limit limit = parseLimit(words.subList(at + 1, at + 4));
                limits = new OutputLimits(
                        kind == ClientKind.NORMAL ? limit : limits.normal(),
                        kind == ClientKind.REPLICA ? limit : limits.replica(),
                        kind == ClientKind.PUBSUB ? limit : limits.pubsub());
            }
            return limits;
        }

        @Override
        public String show(OutputLimits limits) {
            return Stream.of(
                            line("normal", limits.normal()),
                            line("slave", limits.replica()),
                            line("pubsub", limits.pubsub()))
                    .flatMap(List::stream)
                    .collect(Collectors.joining(" "));
        }

        @Override
        public List<List<String>> lines(OutputLimits limits) {
            return List.of(
                    line("normal", limits.normal()),
                    line("replica", limits.replica()),
                    line("pubsub", limits.pubsub()));
        }

        private static Limit parseLimit(List<String> words) {
            try {
                return new Limit(
                        BYTES.parseWord(words.get(0), 0L),
                        BYTES.parseWord(words.get(1), 0L),
                        SECONDS.parseWord(words.get(2), 0L));
            } catch (ConfigException mistake) {
                throw new ConfigException(
                        "Error in hard, soft or soft_seconds setting in buffer limit configuration.", mistake);
            }
        }

        private static List<String> line(String kind, Limit limit) {
            return List.of(kind, "" + limit.hardBytes(), "" + limit.softBytes(), "" + limit.softSeconds());
        }
    }
}
