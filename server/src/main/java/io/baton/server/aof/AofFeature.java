package io.baton.server.aof;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.NO_ASYNC_LOADING;

import io.baton.platform.Cancellable;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.ClientPause;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Gate;
import io.baton.server.command.LateReply;
import io.baton.server.config.ConfigException;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.MemoryLedger;
import io.baton.server.node.Phase;
import io.baton.server.node.Shutdown;
import io.baton.server.persistence.DataLoader;
import io.baton.server.persistence.PersistenceOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the append-only file: loads it at the start, refuses writes while it fails, and syncs it at the end. It is
 * listed after the dump, which decides which of the two a start loads.
 */
public final class AofFeature implements Feature {
    private static final Logger LOG = LoggerFactory.getLogger(AofFeature.class);
    private static final long BASE_WAIT_MILLIS = 2000;

    private final AofContext context;
    private final AppendOnlyFile file;
    private final DataLoader loading;
    /** Nothing may expire or be evicted in the middle of the history, for later commands rely on it. */
    private final ClientPause.Reason replaying;

    private Runnable onBaseInstalled = () -> {};
    private boolean started;

    public AofFeature(AofContext context) {
        this.context = context;
        file = new AppendOnlyFile(context);
        loading = context.dumps().loading();
        replaying = context.pause().newReason();
    }

    public AppendOnlyFile file() {
        return file;
    }

    private List<Command> commands() {
        return List.of(Command.named("bgrewriteaof")
                .summary("Rewrites the append-only file in its shortest form while commands go on.")
                .in(CommandFamily.SERVER, "1.0.0")
                .arity(1)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                .runs(this::rewrite));
    }

    @Override
    public void install(Extensions node) {
        context.config().onChange(PersistenceOptions.APPEND_ONLY, this::followOption);
        context.config().onChange(AofOptions.KEEP_HISTORY, file::removeHistory);
        context.dumps().snapshots().onIdle(file::rewriteIfDue);
        loading.onReplaced(this::onDataReplaced);
        file.onFsync(() -> onBaseInstalled.run());

        file.install(node);
        node.addCommands(commands());
        node.addDebugCommand("LOADAOF", "Replaces the data with what the append-only file holds.", this::reload);
        node.addDebugAction(
                "AOF-FLUSH-SLEEP <microseconds>",
                "Waits before each write to the append-only file.",
                call -> file.queue().delayEachWrite(call.integer(2)));
        node.addGate(Gate.Stage.APPEND_ONLY, this::refuseIfFailing);
        node.awaitAt(
                Phase.RECOVER,
                () -> context.dumps().startsFromDump() ? CompletableFuture.completedFuture(null) : loadAtStart());
        node.at(Phase.RECOVER, this::start);
        node.addInfo(Info.Section.PERSISTENCE, file::addTo);
        node.addInfo(
                Info.Section.MEMORY,
                fields -> fields.add("mem_aof_buffer", file.queue().waitingBytes()));
        node.countMemory(MemoryLedger.Use.TRANSIT, () -> file.queue().waitingBytes());
        node.onResetStatistics(file::resetStatistics);
        node.onEveryTick(file::tick);
        node.beforeShutdown(this::awaitBase);
        node.atShutdown(this::finishBeforeExit);
    }

    private boolean isWanted() {
        return context.config().get(PersistenceOptions.APPEND_ONLY);
    }

    /** Loads the data and opens the file. Fails with a {@link ConfigException} that says what to do. */
    private CompletableFuture<Void> loadAtStart() {
        var loaded = new CompletableFuture<Void>();
        Consumer<Throwable> refuse = failure -> loaded.completeExceptionally(
                new ConfigException(AofException.describe(failure) + ". Exiting.", failure));
        Runnable resume = () -> file.resume(outcome -> outcome.ifPresentOrElse(refuse, () -> loaded.complete(null)));
        long startedMillis = context.loop().monotonicMillis();
        Path dump = context.dumps().file().path();
        replay(
                () -> {
                    context.loop()
                            .offload(
                                    () -> context.disk().exists(dump),
                                    exists -> warnOfDump(exists, dump),
                                    ignored -> {});
                    resume.run();
                },
                outcome -> outcome.ifPresentOrElse(refuse, () -> {
                    LOG.info(
                            "DB loaded from append only file: {} seconds",
                            Info.decimal((context.loop().monotonicMillis() - startedMillis) / 1000.0, 3));
                    // What was replayed is no client's doing.
                    context.statistics().reset();
                    resume.run();
                }));
        return loaded;
    }

    private void start() {
        started = true;
        replaying.lift();
        followOption();
    }

    private void reload(Call call) {
        if (!call.mayBlock()
                || loading.isRefusing()
                || replaying.isImposed()
                || file.awaitsBase()
                || file.failure() != null) {
            throw CommandException.error("The AOF files cannot be loaded right now.");
        }
        // They would be served from the replayed history.
        context.clients().disconnectBlocked("UNBLOCKED the data is being reloaded");

        var reply = new LateReply(call);
        Consumer<Optional<Throwable>> onEnd = failure -> {
            replaying.lift();
            LOG.warn("{}", failure.map(AofException::describe).orElse("Append Only File loaded by DEBUG LOADAOF"));
            reply.send(
                    failure.isEmpty()
                            ? RespWriter::ok
                            : out -> out.error("ERR Error trying to load the AOF files, check server logs."));
        };
        replay(() -> onEnd.accept(Optional.of(new AofException("There is no append-only file to load"))), onEnd);
    }

    private void replay(Runnable ifNoFiles, Consumer<Optional<Throwable>> onEnd) {
        replaying.impose(ClientPause.Scope.WRITES);
        AofFolder folder = file.folder();
        List<ReplayedFile> parts = new ArrayList<>();
        var notes = new HistoryNotes.Reader();
        long errorsBefore = context.clients().errors().unexpected();
        file.queue()
                .submit(
                        () -> {
                            for (Path part : folder.filesToLoad()) {
                                parts.add(new ReplayedFile(context.disk(), part, folder.manifestFile(), notes));
                            }
                        },
                        failure -> {
                            if (failure.isPresent()) {
                                parts.forEach(AppendOnlyFile::closeQuietly);
                                onEnd.accept(failure);
                            } else if (parts.isEmpty()) {
                                ifNoFiles.run();
                            } else {
                                new AofReplay(context, parts, outcome -> {
                                            parts.forEach(part -> file.onMarkLoaded(part.mark()));
                                            file.onNotesLoaded(notes);
                                            if (!file.loadedMark().isEmpty()
                                                    && (notes.wasEdited()
                                                            || context.clients()
                                                                            .errors()
                                                                            .unexpected()
                                                                    > errorsBefore)) {
                                                file.distrustMarks();
                                            }
                                            onEnd.accept(outcome);
                                        })
                                        .start();
                            }
                        });
    }

    private void rewrite(Call call) {
        if (file.isRewriting()) {
            throw CommandException.error("Background append only file rewriting already in progress");
        }
        boolean hasStarted = file.requestRewrite(!call.isNested());
        call.reply().status("Background append only file rewriting " + (hasStarted ? "started" : "scheduled"));
    }

    private void followOption() {
        if (started && isWanted() && !file.isEnabled()) {
            file.beginHistory();
        } else if (started && !isWanted() && file.isEnabled()) {
            file.switchOff();
        }
    }

    /** Starts the files afresh after a full sync, because the writes that follow do not continue them. */
    private void onDataReplaced() {
        if (file.isEnabled() && !loading.isReplaying()) {
            file.beginHistory();
        }
    }

    private @Nullable String refuseIfFailing(Call call) {
        String failure = file.failure();
        return failure != null && file.isEnabled() ? "MISCONF Errors writing to the AOF file: " + failure : null;
    }

    /** Lets a shutdown wait a moment for the first base, without which it would be refused. */
    private Cancellable awaitBase(Set<Shutdown.Flag> flags, Runnable ready) {
        if (!file.awaitsBase() || flags.contains(Shutdown.Flag.FORCE)) {
            ready.run();
            return Cancellable.NOTHING;
        }
        Cancellable timer = context.loop().schedule(BASE_WAIT_MILLIS, () -> {
            onBaseInstalled = () -> {};
            ready.run();
        });
        Cancellable waiting = () -> {
            timer.cancel();
            onBaseInstalled = () -> {};
        };
        onBaseInstalled = () -> {
            if (!file.awaitsBase()) {
                waiting.cancel();
                ready.run();
            }
        };
        return waiting;
    }

    private boolean finishBeforeExit(Set<Shutdown.Flag> flags) {
        boolean forced = flags.contains(Shutdown.Flag.FORCE);
        if (file.awaitsBase()) {
            LOG.warn(forced ? "Writing initial AOF. Exit anyway." : "Writing initial AOF, can't exit.");
            if (!forced) {
                return false;
            }
        }
        if (file.isRewriting()) {
            LOG.warn("There is a child rewriting the AOF. Killing it!");
            file.cancelRewrite();
        }
        if (file.isEnabled()) {
            LOG.info("Calling fsync() on the AOF file.");
        }
        if (file.syncNow() || forced || flags.contains(Shutdown.Flag.NOSAVE)) {
            return true;
        }
        LOG.warn("Error writing to the AOF file, can't exit.");
        return false;
    }

    private static void warnOfDump(boolean exists, Path dump) {
        if (exists) {
            LOG.warn(
                    "Starting empty, because appendonly is on and there is no append-only file. To keep the data in {}, stop with"
                            + " SHUTDOWN NOSAVE, start with appendonly no, and then CONFIG SET appendonly yes.",
                    dump);
        }
    }
}
