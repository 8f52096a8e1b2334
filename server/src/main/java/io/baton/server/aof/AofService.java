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
import io.baton.server.observe.Info;
import io.baton.server.observe.Ticker;
import io.baton.server.persistence.Dumps;
import io.baton.server.persistence.Loading;
import io.baton.server.process.Shutdown;
import java.nio.file.Files;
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

/** Plugs the append-only file into a data server: its start and end, its commands, and its refusal of writes. */
public final class AofService {
    private static final Logger LOG = LoggerFactory.getLogger(AofService.class);
    private static final long BASE_WAIT_MILLIS = 2000;

    private final Host host;
    private final AppendOnlyFile file;
    private final Loading loading;
    /** Nothing may expire or be evicted in the middle of the history, for later commands rely on it. */
    private final ClientPause.Reason replaying;

    private Runnable onBaseInstalled = () -> {};
    private boolean started;

    public AofService(Host host) {
        this.host = host;
        file = new AppendOnlyFile(host);
        loading = host.persistence().loading();
        replaying = host.dispatcher().pause().newReason();
        host.dispatcher().add(Gate.Stage.APPEND_ONLY, this::refuseIfFailing);
        host.config().onChange(AofOptions.ENABLED, this::followOption);
        host.config().onChange(AofOptions.KEEP_HISTORY, file::removeHistory);
        host.persistence().snapshots().onIdle(file::rewriteIfDue);
        loading.onReplaced(this::onDataReplaced);
        file.onFsync(() -> onBaseInstalled.run());
    }

    public AppendOnlyFile file() {
        return file;
    }

    public List<Command> commands() {
        return List.of(Command.named("bgrewriteaof")
                .summary("Rewrites the append-only file in its shortest form while commands go on.")
                .in(CommandFamily.SERVER, "1.0.0")
                .arity(1)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                .runs(this::rewrite));
    }

    public void plugInto(Info info, Ticker ticker, Shutdown shutdown) {
        info.add(Info.Section.PERSISTENCE, file::addTo);
        info.add(
                Info.Section.MEMORY,
                fields -> fields.add("mem_aof_buffer", file.queue().waitingBytes()));
        info.onReset(file::resetStatistics);
        ticker.onEveryTick(file::tick);
        shutdown.prepareWith(this::awaitBase);
        shutdown.finishWith(this::finishBeforeExit);
    }

    /** Whether the data is to come from here rather than from the dump. */
    public boolean holdsTheData() {
        return host.config().get(AofOptions.ENABLED);
    }

    /** Loads the data and opens the file. Fails with a {@link ConfigException} that says what to do. */
    public CompletableFuture<Void> loadAtStart() {
        var loaded = new CompletableFuture<Void>();
        Consumer<Throwable> refuse = failure -> loaded.completeExceptionally(
                new ConfigException(AofException.describe(failure) + ". Exiting.", failure));
        Runnable resume = () -> file.resume(outcome -> outcome.ifPresentOrElse(refuse, () -> loaded.complete(null)));
        long startedMillis = host.loop().monotonicMillis();
        Path dump = host.persistence().dumps().file();
        replay(
                () -> {
                    host.loop().offload(() -> Files.exists(dump), exists -> warnOfDump(exists, dump), ignored -> {});
                    resume.run();
                },
                outcome -> outcome.ifPresentOrElse(refuse, () -> {
                    LOG.info(
                            "DB loaded from append only file: {} seconds",
                            Info.decimal((host.loop().monotonicMillis() - startedMillis) / 1000.0, 3));
                    // What was replayed is no client's doing.
                    host.dispatcher().resetStatistics();
                    resume.run();
                }));
        return loaded;
    }

    /** Call once the data is loaded, from wherever. */
    public void start() {
        started = true;
        replaying.lift();
        followOption();
    }

    /** {@code DEBUG LOADAOF}. */
    public void reload(Call call) {
        if (!call.mayBlock()
                || loading.isRefusing()
                || replaying.isImposed()
                || file.awaitsBase()
                || file.failure() != null) {
            throw CommandException.error("The AOF files cannot be loaded right now.");
        }
        // They would be served from the replayed history.
        host.clients().disconnectBlocked("UNBLOCKED the data is being reloaded");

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

    /** {@code DEBUG AOF-FLUSH-SLEEP}. */
    public void delayEachWrite(long micros) {
        file.queue().delayEachWrite(micros);
    }

    private void replay(Runnable ifNoFiles, Consumer<Optional<Throwable>> onEnd) {
        replaying.impose(ClientPause.Scope.WRITES);
        AofFolder folder = file.folder();
        List<ReplayedFile> parts = new ArrayList<>();
        file.queue()
                .submit(
                        () -> {
                            for (Path part : folder.filesToLoad()) {
                                parts.add(new ReplayedFile(part, folder.manifestFile()));
                            }
                        },
                        failure -> {
                            if (failure.isPresent()) {
                                parts.forEach(AppendOnlyFile::closeQuietly);
                                onEnd.accept(failure);
                            } else if (parts.isEmpty()) {
                                ifNoFiles.run();
                            } else {
                                new Replay(host, parts, outcome -> {
                                            parts.forEach(part -> file.onMarkLoaded(part.mark()));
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
        if (started && holdsTheData() && !file.isEnabled()) {
            file.beginHistory();
        } else if (started && !holdsTheData() && file.isEnabled()) {
            file.switchOff();
        }
    }

    /** A master's snapshot has taken the data's place, and what follows it does not continue the files. */
    private void onDataReplaced() {
        if (file.isEnabled() && !loading.isReplaying()) {
            file.beginHistory();
        }
    }

    private @Nullable String refuseIfFailing(Call call) {
        String failure = file.failure();
        return failure != null && file.isEnabled() && Dumps.needsDisk(call)
                ? "MISCONF Errors writing to the AOF file: " + failure
                : null;
    }

    /** A small base is done in a moment, which is better than refusing to stop. */
    private Cancellable awaitBase(Set<Shutdown.Flag> flags, Runnable ready) {
        if (!file.awaitsBase() || flags.contains(Shutdown.Flag.FORCE)) {
            ready.run();
            return Cancellable.NOTHING;
        }
        Cancellable timer = host.loop().schedule(BASE_WAIT_MILLIS, () -> {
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
