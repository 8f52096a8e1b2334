package io.baton.server.command;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Commands by name, in either case, each with its subcommands and its statistics on this node. */
public final class CommandTable {
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private final Map<String, Row> byName = new TreeMap<>();
    // The same again, open-addressed, to look a request's bytes up without making a string of them.
    private @Nullable Row[] slots = new Row[16];

    /** A command on this node. */
    public static final class Row {
        private final Command command;
        private final CommandTable owner;
        private String word;
        private long lastLetters;
        private @Nullable Consumer<Call> afterEach;
        private final CommandTable subcommands = new CommandTable();
        private final Statistics statistics = new Statistics();

        private Row(Command command, CommandTable owner, String word) {
            this.owner = owner;
            this.command = command;
            this.word = word;
        }

        public Command command() {
            return command;
        }

        public CommandTable subcommands() {
            return subcommands;
        }

        public Statistics statistics() {
            return statistics;
        }

        /** Of a subcommand: all the subcommands of its container. */
        Collection<Row> siblings() {
            return owner.rows();
        }

        void afterCall(Call call) {
            if (afterEach != null) {
                afterEach.accept(call);
            }
        }

        private boolean isNamed(Bytes name, long itsLastLetters) {
            return lastLetters == itsLastLetters
                    && name.length() == word.length()
                    && (name.length() <= Long.BYTES || name.is(word));
        }
    }

    /** Running totals, for {@code INFO commandstats}. */
    public static final class Statistics {
        public long calls;
        public long nanos;
        public long rejected;
        public long failed;
    }

    /** A container must come before its subcommands. */
    public void add(List<Command> commands) {
        for (Command command : commands) {
            int bar = command.name().indexOf('|');
            CommandTable table =
                    bar < 0 ? this : requireNonNull(find(command.name().substring(0, bar)), command.name()).subcommands;
            table.put(new Row(command, table, command.name().substring(bar + 1)));
        }
    }

    /** Tells the listener whenever this command has run, by whatever name. */
    public void afterEach(String name, Consumer<Call> listener) {
        Row row = requireNonNull(find(name), name);
        row.afterEach = row.afterEach == null ? listener : row.afterEach.andThen(listener);
    }

    /** Makes a command answer to another name, or to none if that is empty. */
    public void rename(String name, String newName) {
        Row row = requireNonNull(find(Bytes.of(name)), name);
        byName.remove(row.word);
        Arrays.fill(slots, null);
        byName.values().forEach(this::place);
        if (!newName.isEmpty()) {
            row.word = newName.toLowerCase(Locale.ROOT);
            put(row);
        }
    }

    /** In order of name, without subcommands. */
    public Collection<Row> rows() {
        return byName.values();
    }

    /** Each command, followed by its subcommands. */
    public List<Row> allRows() {
        return rows().stream()
                .flatMap(row -> Stream.concat(Stream.of(row), row.subcommands.rows().stream()))
                .toList();
    }

    /** Takes a command's name, or {@code container|name}. */
    public @Nullable Row find(String fullName) {
        int bar = fullName.indexOf('|');
        Row row = find(Bytes.of(bar < 0 ? fullName : fullName.substring(0, bar)));
        return row == null || bar < 0 ? row : row.subcommands.find(Bytes.of(fullName.substring(bar + 1)));
    }

    public @Nullable Row find(Bytes word) {
        long lastLetters = lastLetters(word);
        for (int at = hash(lastLetters); ; at++) {
            Row row = slots[at & (slots.length - 1)];
            if (row == null || row.isNamed(word, lastLetters)) {
                return row;
            }
        }
    }

    /** The command or subcommand that the request names, whatever its number of arguments. */
    public @Nullable Row find(Request request) {
        Row row = find(request.get(0));
        return row == null || request.size() == 1 || row.subcommands.byName.isEmpty()
                ? row
                : row.subcommands.find(request.get(1));
    }

    /** Why {@link #find(Request)} found nothing. */
    String explainUnknown(Request request) {
        String name = CommandException.excerpt(request.get(0));
        if (find(request.get(0)) != null) {
            return "ERR unknown subcommand '" + CommandException.excerpt(request.get(1)) + "'. Try "
                    + name.toUpperCase(Locale.ROOT) + " HELP.";
        }
        var arguments = new StringBuilder();
        for (int i = 1; i < request.size() && arguments.length() < 128; i++) {
            String excerpt = CommandException.excerpt(request.get(i), 128 - arguments.length());
            arguments.append('\'').append(excerpt).append("' ");
        }
        return "ERR unknown command '" + name + "', with args beginning with: " + arguments;
    }

    private void put(Row added) {
        if (byName.put(added.word, added) != null) {
            throw new IllegalArgumentException("Two commands are named " + added.command.name());
        }
        if (4 * byName.size() > slots.length) {
            slots = new Row[4 * slots.length];
            byName.values().forEach(this::place);
        } else {
            place(added);
        }
    }

    private void place(Row row) {
        row.lastLetters = lastLetters(Bytes.of(row.word));
        int at = hash(row.lastLetters);
        while (slots[at & (slots.length - 1)] != null) {
            at++;
        }
        slots[at & (slots.length - 1)] = row;
    }

    /** Up to eight, in lower case: for most commands, the whole name in one number. */
    private static long lastLetters(Bytes word) {
        long letters = 0;
        for (int i = Math.max(0, word.length() - Long.BYTES); i < word.length(); i++) {
            letters = letters << Byte.SIZE | Bytes.lowerCase(word.at(i) & 0xFF);
        }
        return letters;
    }

    private static int hash(long letters) {
        return (int) ((letters * GOLDEN_RATIO) >>> 40);
    }
}
