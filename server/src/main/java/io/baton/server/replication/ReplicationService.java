package io.baton.server.replication;

import io.baton.platform.Dialer;
import io.baton.protocol.resp.Request;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.ReplicationSettings;
import io.baton.replication.StreamPosition;
import io.baton.replication.WriteVerdict;
import io.baton.replication.guard.GuardState;
import io.baton.replication.guard.Guards;
import io.baton.replication.guard.StartupData;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.Dispatcher;
import io.baton.server.command.Gate;
import io.baton.server.observe.Info;
import io.baton.server.observe.Ticker;
import io.baton.server.process.Shutdown;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Assembles replication and its guards, and plugs them into a data server. */
public final class ReplicationService {
    private static final String HELLO_CHANNEL = "__sentinel__:hello";
    private static final String DEMOTED =
            "UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)";

    private final Server server;
    private final ReplicationSettings settings;
    private final Replication replication;
    private final Guards guards;
    private final DurableService durable;
    private final List<Command> commands = new ArrayList<>();

    /** Throws {@link ConfigException} if the state file cannot be read. */
    public ReplicationService(Server server, Dialer dialer, Shutdown shutdown) {
        this.server = server;
        settings = new ConfiguredSettings(server.config());
        var node = new ServerNode(server, this::replication, this::onRoleChanged);
        var environment = new ReplicationEnvironment(server.loop(), dialer, new SecureRandom(), settings, node);
        var stateFile = new GuardStateFile(server.config(), server.loop());
        GuardState saved = stateFile.read().orElseGet(() -> GuardState.unwatched(environment.randomId()));
        replication = new Replication(
                environment, server.config().get(ReplicationOptions.REPLICAOF).orElse(null));
        guards = new Guards(environment, replication, new GuardedServer(server, stateFile), saved);
        durable = new DurableService(server, environment, replication, guards);
        plugIn(server.dispatcher());
        server.loop().resources().add(replication::releaseMemory);
        server.storage().onFsync(replication::onFsync);
        new Departure(replication, guards).joinIn(shutdown);
        durable.joinIn(shutdown);
    }

    public List<Command> commands() {
        return Stream.concat(commands.stream(), durable.commands().stream()).toList();
    }

    public void addTo(Info info, Ticker ticker) {
        ReplicationFigures.addTo(info, ticker, settings, replication, guards);
        durable.addTo(info);
    }

    /** Call once the data is loaded, with its position if the dump gave one. */
    public void start(@Nullable StreamPosition loaded) {
        replication.start(loaded);
        durable.start(loaded);
        guards.start(new StartupData(server.keyspace().keyCount() == 0, loaded));
    }

    /** Where the data stands, for a dump to record; null if it belongs to no history. */
    public @Nullable StreamPosition position() {
        return replication.position();
    }

    /** For {@code DEBUG CHANGE-REPL-ID}. */
    public void disownHistory() {
        replication.disownHistory();
    }

    private Replication replication() {
        return replication;
    }

    private void plugIn(Dispatcher dispatcher) {
        var sink = new StreamSink(replication, this::isFenced);
        var gates = new RoleGates(server.config(), replication, guards);
        var waits = new WaitCommands(server.clients(), replication, server.storage());
        dispatcher.followRole(() -> !replication.isMaster());
        dispatcher.effects().addSink(sink);
        server.clients().outbox().add(sink);
        dispatcher.add(Gate.Stage.ROLE, gates::refuseForRole);
        dispatcher.add(Gate.Stage.STALE, gates::refuseIfStale);
        dispatcher.observe(waits);
        dispatcher.table().afterEach("publish", this::listenForHello);
        // A fence ends on what the sentinels say, and their pings queue behind their hellos.
        dispatcher.pause().exempt(call -> isFenced() && isHello(call));
        commands.addAll(new RoleCommands(replication, guards, dispatcher.effects()).commands());
        commands.addAll(new SyncCommands(server, replication, guards, durable.durability()).commands());
        commands.addAll(waits.commands());
    }

    private boolean isFenced() {
        return guards.holdsWrites() || durable.durability().judgeWrite() == WriteVerdict.HOLD;
    }

    private void listenForHello(Call call) {
        if (isHello(call) && !call.client().is(ClientFlag.REPLAYS) && mayChangeRole(call.client())) {
            guards.onHello(call.text(2), call.client().localAddress());
        }
    }

    /** A hello can demote this server and have it send its password elsewhere, which the right to publish does not cover. */
    private boolean mayChangeRole(Client client) {
        return commands.stream()
                .filter(command ->
                        command.name().equals("slaveof") || command.name().equals("replicaof"))
                .anyMatch(command -> server.dispatcher()
                        .permissions()
                        .allows(client, command, Request.of(command.name(), "NO", "ONE")));
    }

    private void onRoleChanged() {
        server.config().set(ReplicationOptions.REPLICAOF, Optional.ofNullable(replication.master()));
        durable.onRoleChanged();
        if (!replication.isMaster()) {
            server.clients().disconnectBlocked(DEMOTED);
        }
        guards.onRoleChanged();
    }

    private static boolean isHello(Call call) {
        return call.has(CommandFlag.PUBSUB) && call.command().name().equals("publish") && call.is(1, HELLO_CHANNEL);
    }
}
