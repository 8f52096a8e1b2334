package io.baton.server.observe;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.SKIP_SLOWLOG;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.command.Call;
import io.baton.server.command.CallObserver;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.config.Setting;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/** Keeps the latest commands that took long, for {@code SLOWLOG}. */
public final class SlowLog implements CallObserver {
    public static final Option<Long> THRESHOLD = Option.integer("slowlog-log-slower-than", 10_000, -1, Long.MAX_VALUE)
            .summary("The microseconds from which a command enters the slow log; -1 for none.");
    public static final Option<Long> MAX_LENGTH =
            Option.integer("slowlog-max-len", 128, 0, Long.MAX_VALUE).summary("How many commands the slow log keeps.");

    private static final int MAX_WORDS = 32;
    private static final int MAX_WORD_BYTES = 128;

    private record Item(long id, long atSeconds, long micros, List<String> words, String address, String name) {}

    private final Config config;
    private final Setting<Long> thresholdMicros;
    private final ArrayDeque<Item> items = new ArrayDeque<>();
    private long nextId;

    public SlowLog(Config config) {
        this.config = config;
        thresholdMicros = config.setting(THRESHOLD);
        config.onChange(MAX_LENGTH, this::trim);
    }

    public List<Command> commands() {
        return List.of(
                Command.named("slowlog")
                        .summary("Shows the commands that took long.")
                        .in(CommandFamily.SERVER, "2.2.12")
                        .arity(-2)
                        .container(),
                Command.named("slowlog|get")
                        .summary("Returns the latest slow commands; 10 unless told, all for -1.")
                        .in(CommandFamily.SERVER, "2.2.12")
                        .syntax("[count:int]")
                        .arity(-2)
                        .flags(ADMIN, LOADING, STALE)
                        .tips("request_policy:all_nodes", "nondeterministic_output")
                        .runs(this::get),
                Command.named("slowlog|len")
                        .summary("Counts the slow commands that are kept.")
                        .in(CommandFamily.SERVER, "2.2.12")
                        .arity(2)
                        .flags(ADMIN, LOADING, STALE)
                        .tips("request_policy:all_nodes", "response_policy:agg_sum", "nondeterministic_output")
                        .runs(call -> call.reply().integer(items.size())),
                Command.named("slowlog|reset")
                        .summary("Forgets the slow commands.")
                        .in(CommandFamily.SERVER, "2.2.12")
                        .arity(2)
                        .flags(ADMIN, LOADING, STALE)
                        .tips("request_policy:all_nodes", "response_policy:all_succeeded")
                        .runs(this::reset),
                Command.named("slowlog|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.SERVER, "6.2.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    @Override
    public void afterCall(Call call) {
        long threshold = thresholdMicros.get();
        if (threshold < 0 || call.durationNanos() / 1000 < threshold || call.has(SKIP_SLOWLOG)) {
            return;
        }
        List<Bytes> words = Redaction.wordsOf(call, config);
        int shown = words.size() > MAX_WORDS ? MAX_WORDS - 1 : words.size();
        List<String> kept = new ArrayList<>(
                words.subList(0, shown).stream().map(SlowLog::shorten).toList());
        if (shown < words.size()) {
            kept.add("... (" + (words.size() - shown) + " more arguments)");
        }
        Client client = call.client();
        items.addFirst(new Item(
                nextId++,
                call.nowMillis() / 1000,
                call.durationNanos() / 1000,
                kept,
                client.describeRemote(),
                client.profile().name));
        trim();
    }

    private void get(Call call) {
        if (call.size() > 3) {
            throw CommandException.badSubcommand(call);
        }
        long wanted = call.size() == 2
                ? 10
                : call.integer(2, -1, Long.MAX_VALUE, "count should be greater than or equal to -1");
        long count = wanted < 0 ? items.size() : Math.min(wanted, items.size());
        RespWriter reply = call.reply().array(count);
        items.stream().limit(count).forEach(item -> {
            reply.array(6)
                    .integer(item.id())
                    .integer(item.atSeconds())
                    .integer(item.micros())
                    .array(item.words().size());
            item.words().forEach(reply::bulk);
            reply.bulk(item.address()).bulk(item.name());
        });
    }

    private void reset(Call call) {
        items.clear();
        call.reply().ok();
    }

    private void trim() {
        while (items.size() > config.get(MAX_LENGTH)) {
            items.removeLast();
        }
    }

    private static String shorten(Bytes word) {
        int excess = word.length() - MAX_WORD_BYTES;
        return excess <= 0 ? word.toString() : word.slice(0, MAX_WORD_BYTES) + "... (" + excess + " more bytes)";
    }
}
