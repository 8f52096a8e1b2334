package io.baton.server.admin;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.STALE;
import static java.util.Objects.requireNonNull;

import io.baton.platform.EventLoop;
import io.baton.protocol.Bytes;
import io.baton.server.client.Client;
import io.baton.server.command.Call;
import io.baton.server.command.CallRunner;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Glob;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.command.LateReply;
import io.baton.server.command.LookupsBeforeExec;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.config.ConfigRewriter;
import io.baton.server.config.Lookup;
import io.baton.server.config.LookupAnswers;
import io.baton.server.node.Info;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the subcommands of {@code CONFIG}, which read, change and save options. */
final class ConfigCommands {
    private static final Logger LOG = LoggerFactory.getLogger(ConfigCommands.class);

    private final Config config;
    private final Info info;
    private final ConfigRewriter rewriter;
    private final BooleanSupplier isLoading;
    private final CallRunner runner;
    private final EventLoop loop;
    private final LookupsBeforeExec transactionLookups;

    ConfigCommands(
            Config config,
            Info info,
            ConfigRewriter rewriter,
            BooleanSupplier isLoading,
            CallRunner runner,
            EventLoop loop,
            LookupsBeforeExec transactionLookups) {
        this.transactionLookups = transactionLookups;
        this.runner = runner;
        this.loop = loop;
        this.isLoading = isLoading;
        this.config = config;
        this.info = info;
        this.rewriter = rewriter;
    }

    List<Command> commands() {
        return List.of(
                Command.named("config")
                        .summary("Reads and changes options.")
                        .in(CommandFamily.SERVER, "2.0.0")
                        .arity(-2)
                        .container(),
                Command.named("config|get")
                        .summary("Returns the options whose names match.")
                        .in(CommandFamily.SERVER, "2.0.0")
                        .syntax("parameter(parameter)...")
                        .arity(-3)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::get),
                Command.named("config|set")
                        .summary("Changes options, all or none.")
                        .in(CommandFamily.SERVER, "2.0.0")
                        .syntax("parameter_value(parameter value)...")
                        .arity(-4)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .tips("request_policy:all_nodes", "response_policy:all_succeeded")
                        .runs(this::set),
                Command.named("config|rewrite")
                        .summary("Writes the current options to the configuration file.")
                        .in(CommandFamily.SERVER, "2.8.0")
                        .arity(2)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(call -> rewrite(call, ConfigRewriter.Extent.CHANGED)),
                Command.named("config|resetstat")
                        .summary("Sets the running totals of INFO back to zero.")
                        .in(CommandFamily.SERVER, "2.0.0")
                        .arity(2)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::resetStatistics),
                Command.named("config|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.SERVER, "5.0.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    private void get(Call call) {
        Map<String, String> found = new LinkedHashMap<>();
        for (int i = 2; i < call.size(); i++) {
            String pattern = call.text(i);
            if (pattern.chars().anyMatch(character -> "[*?".indexOf(character) >= 0)) {
                found.putAll(config.matching(name -> Glob.matchesIgnoringCase(pattern, name)));
            } else {
                config.show(pattern).ifPresent(value -> found.put(pattern, value));
            }
        }
        call.reply().map(found.size());
        found.forEach((name, value) -> call.reply().bulk(name).bulk(value));
    }

    private void set(Call call) {
        if (call.size() % 2 != 0) {
            throw CommandException.syntax();
        }
        List<String> words =
                call.request().words().stream().skip(2).map(Bytes::toString).toList();
        boolean mayChangeProtected = config.get(ProtectionLevel.CONFIGS).allows(call.client());
        List<Lookup<?>> lookups;
        try {
            lookups = call.mayBlock() ? config.lookupsFor(words, mayChangeProtected) : List.of();
        } catch (ConfigException refused) {
            throw CommandException.error(requireNonNull(refused.getMessage()));
        }
        if (lookups.isEmpty()) {
            apply(words, mayChangeProtected, transactionLookups.answersFor(call));
            call.reply().ok();
            return;
        }
        Consumer<Command.Handler> rest = runner.finishLater(call);
        loop.offload(
                () -> new LookupAnswers(lookups),
                answers -> runner.runInBackground(() -> applyAndAnswer(words, mayChangeProtected, answers, rest)),
                failure -> rest.accept(resumed -> resumed.fail("ERR CONFIG SET failed - " + failure)));
    }

    /** What these calls of {@code CONFIG SET} would look up, each on top of the changes of those before it. */
    List<Lookup<?>> lookupsOfSets(Client client, List<List<String>> calls) {
        boolean mayChangeProtected = config.get(ProtectionLevel.CONFIGS).allows(client);
        List<Lookup<?>> lookups = new ArrayList<>();
        Map<String, String> accepted = new LinkedHashMap<>();
        for (List<String> words : calls) {
            Map<String, String> changes = new LinkedHashMap<>(accepted);
            for (int i = 2; i + 1 < words.size(); i += 2) {
                changes.put(words.get(i).toLowerCase(Locale.ROOT), words.get(i + 1));
            }
            List<String> namesAndValues = new ArrayList<>();
            changes.forEach((name, value) -> namesAndValues.addAll(List.of(name, value)));
            try {
                lookups.addAll(config.lookupsFor(namesAndValues, mayChangeProtected));
                accepted = changes;
            } catch (ConfigException refused) {
                // It will change nothing, and say why when it runs.
            }
        }
        return lookups;
    }

    private void applyAndAnswer(
            List<String> words, boolean mayChangeProtected, LookupAnswers answers, Consumer<Command.Handler> rest) {
        Consumer<Command.Handler> answer = handler -> loop.execute(() -> rest.accept(handler));
        try {
            apply(words, mayChangeProtected, answers);
        } catch (CommandException refused) {
            answer.accept(resumed -> resumed.fail(refused.reply()));
            return;
        }
        config.whenInEffect(failure -> answer.accept(resumed -> failure.ifPresentOrElse(
                reason -> resumed.fail("ERR CONFIG SET failed - " + reason), resumed.reply()::ok)));
    }

    private void apply(List<String> words, boolean mayChangeProtected, LookupAnswers answers) {
        for (int i = 0; i < words.size(); i += 2) {
            if (config.isFixedWhileLoading(words.get(i)) && isLoading.getAsBoolean()) {
                throw CommandException.loading();
            }
        }
        try {
            config.setAll(words, mayChangeProtected, answers);
        } catch (ConfigException refused) {
            throw CommandException.error(requireNonNull(refused.getMessage()));
        }
    }

    void rewrite(Call call, ConfigRewriter.Extent extent) {
        if (config.file().isEmpty()) {
            throw CommandException.error("The server is running without a config file");
        }
        if (!call.mayBlock()) {
            // Sentinels send this within a transaction, which cannot wait for a disk.
            rewriter.rewrite(extent, ConfigCommands::log);
            call.reply().ok();
            return;
        }
        var reply = new LateReply(call);
        rewriter.rewrite(extent, failure -> {
            log(failure);
            reply.send(writer -> failure.ifPresentOrElse(
                    reason -> writer.error("ERR Rewriting config file: " + reason), writer::ok));
        });
    }

    private static void log(Optional<String> failure) {
        failure.ifPresentOrElse(
                reason -> LOG.warn("CONFIG REWRITE failed: {}", reason),
                () -> LOG.warn("CONFIG REWRITE executed with success."));
    }

    private void resetStatistics(Call call) {
        info.resetStatistics();
        call.reply().ok();
    }
}
