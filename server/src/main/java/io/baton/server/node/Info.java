package io.baton.server.node;

import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.protocol.Bytes;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFamily;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Runs {@code INFO}, to whose sections each feature adds its own fields. */
public final class Info implements Feature {
    private static final String UNITS = "BKMGTP";

    /** In the order in which they are shown. */
    public enum Section {
        SERVER,
        CLIENTS,
        MEMORY,
        PERSISTENCE,
        STATS,
        REPLICATION,
        CPU,
        MODULES,
        COMMANDSTATS,
        ERRORSTATS,
        LATENCYSTATS,
        CLUSTER,
        KEYSPACE,
        SENTINEL;

        private String title() {
            return this == CPU ? name() : name().charAt(0) + name().substring(1).toLowerCase(Locale.ROOT);
        }

        private boolean isNamedBy(Bytes word) {
            boolean isDefault = this != COMMANDSTATS && this != LATENCYSTATS;
            return word.is(name()) || word.is("all") || word.is("everything") || (isDefault && word.is("default"));
        }
    }

    /** Collects a section's lines. */
    public static final class Fields {

        private final BiConsumer<String, String> lines;

        private Fields(BiConsumer<String, String> lines) {
            this.lines = lines;
        }

        /** A line break in the value, which may be a user's, is replaced. */
        public Fields add(String name, String value) {
            lines.accept(name, value.replace('\r', '_').replace('\n', '_'));
            return this;
        }

        public Fields add(String name, long value) {
            return add(name, Long.toString(value));
        }

        public Fields add(String name, boolean value) {
            return add(name, value ? 1 : 0);
        }

        /** Adds the number, and the same for people as {@code name_human}. */
        public Fields addBytes(String name, long bytes) {

            return add(name, bytes).add(name + "_human", human(bytes));
        }

        public Fields addDecimal(String name, double value) {
            return add(name, decimal(value, 2));
        }
    }

    private final Map<Section, List<Consumer<Fields>>> sources = new EnumMap<>(Section.class);
    private final List<Runnable> resets = new ArrayList<>();

    public static String decimal(double value, int places) {
        return BigDecimal.valueOf(Double.isFinite(value) ? value : 0)
                .setScale(places, RoundingMode.HALF_EVEN)
                .toPlainString();
    }

    /** A size, such as {@code 1.50M}. */
    public static String human(long bytes) {
        int unit = Math.min(UNITS.length() - 1, (63 - Long.numberOfLeadingZeros(Math.max(1, bytes))) / 10);
        return decimal((double) bytes / (1L << (10 * unit)), unit == 0 ? 0 : 2) + UNITS.charAt(unit);
    }

    @Override
    public void install(Extensions node) {
        node.addCommands(commands());
    }

    private List<Command> commands() {
        return List.of(Command.named("info")
                .summary("Reports on the node, by section.")
                .in(CommandFamily.SERVER, "1.0.0")
                .syntax("[section...]")
                .arity(-1)
                .flags(LOADING, STALE)
                .categories(AclCategory.DANGEROUS)
                .tips("nondeterministic_output", "request_policy:all_shards", "response_policy:special")
                .runs(this::info));
    }

    /** A section exists once it has a source. */
    void add(Section section, Consumer<Fields> source) {
        sources.computeIfAbsent(section, ignored -> new ArrayList<>()).add(source);
    }

    /** The fields of those of the sections that exist, by name. */
    public Map<String, String> read(Section... sections) {
        Map<String, String> values = new LinkedHashMap<>();
        var fields = new Fields(values::put);
        for (Section section : sections) {
            sources.getOrDefault(section, List.of()).forEach(part -> part.accept(fields));
        }
        return values;
    }

    void onReset(Runnable reset) {
        resets.add(reset);
    }

    public void resetStatistics() {
        resets.forEach(Runnable::run);
    }

    private void info(Call call) {
        List<Bytes> wanted = call.size() == 1
                ? List.of(Bytes.of("default"))
                : call.request().words().subList(1, call.size());
        var text = new StringBuilder();
        var fields = new Fields(
                (name, value) -> text.append(name).append(':').append(value).append("\r\n"));
        sources.forEach((section, parts) -> {
            if (wanted.stream().anyMatch(section::isNamedBy)) {
                text.append(text.isEmpty() ? "# " : "\r\n# ")
                        .append(section.title())
                        .append("\r\n");
                parts.forEach(part -> part.accept(fields));
            }
        });
        call.reply().verbatim(text.toString());
    }
}
