package io.baton.server.replication;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.NO_ASYNC_LOADING;
import static io.baton.server.command.CommandFlag.NO_MULTI;
import static io.baton.server.command.CommandFlag.STALE;
import static java.util.Objects.requireNonNull;

import io.baton.protocol.peer.Position;
import io.baton.replication.RefusedException;
import io.baton.replication.ReplicaHandshake;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.durable.Durability;
import io.baton.replication.durable.Ledger;
import io.baton.replication.durable.Members;
import io.baton.replication.guard.Guards;
import io.baton.server.client.Client;
import io.baton.server.client.ClientSlot;
import io.baton.server.client.ClientWait;
import io.baton.server.client.ReplyConfirmations;
import io.baton.server.client.ReplyExposure;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.command.LateReply;
import io.baton.server.config.ConfigException;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.Phase;
import java.util.List;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Durable mode on a data server: its options, its command, its start and its end. Replication installs it. */
final class DurableFeature implements Feature, ReplyConfirmations.Source {
    private static final Logger LOG = LoggerFactory.getLogger(DurableFeature.class);

    private final ReplicationContext server;
    private final Guards guards;
    private final ClientSlot<ReplicaHandshake> handshakes;
    private final LedgerFile file;
    private final ReplyConfirmations confirmations = new ReplyConfirmations(this);
    private final Durability durability;
    private final DurableCommandHooks traffic;
    private boolean trafficInstalled;
    private boolean started;
    private boolean isRollingBack;

    DurableFeature(
            ReplicationContext server,
            ReplicationEnvironment environment,
            Replication replication,
            Guards guards,
            ClientSlot<ReplicaHandshake> handshakes) {
        this.handshakes = handshakes;
        this.server = server;
        this.guards = guards;
        file = new LedgerFile(server.config(), server.loop(), server.disk());
        durability = new Durability(
                environment, replication, new DurableNodeAdapter(server, file, confirmations), file.read());
        traffic = new DurableCommandHooks(server.config(), server.stack(), replication, durability, confirmations);
    }

    Durability durability() {
        return durability;
    }

    void onRoleChanged() {
        durability.onRoleChanged();
        confirmations.beginTerm();
        exposeBlockedClients();
    }

    @Override
    public void install(Extensions node) {
        server.config().onChange(ReplicationOptions.SYNC_TIMEOUT, durability::onTimeoutChanged);
        server.storage().onFsync(durability::onFsync);
        server.storage().insistOnFsyncWhile(durability::isOn);
        node.onResetStatistics(durability::resetStatistics);

        node.addCommands(commands());
        server.config().onChange(ReplicationOptions.SYNC_MEMBERS, () -> followOption(node));
        node.at(Phase.RECOVER, () -> {
            started = true;
            durability.start(
                    server.config().get(ReplicationOptions.SYNC_MEMBERS),
                    Position.parse(server.storage().loadedMark()),
                    server.storage().historyOfLoadedDump());
            membersToServe(node);
        });
        node.atShutdown(flags -> {
            Ledger last = durability.prepareToStop();
            if (last != null) {
                file.saveNow(last);
            }
            return true;
        });
        node.addInfo(Info.Section.REPLICATION, fields -> {
            if (durability.isOn()) {
                durability.info().forEach(fields::add);
                fields.add("sync_held_reply_bytes", confirmations.waitingBytes());
            }
        });
    }

    private List<Command> commands() {
        return List.of(
                declare("durable", "Shows and steers durable mode.").arity(-2).container(),
                declare("durable|status", "Tells how this server stands in its durable group.")
                        .arity(2)
                        .flags(ADMIN, NOSCRIPT, STALE)
                        .runs(call -> call.reply().bulk(durability.answerStatus())),
                declare("durable|join", "Asks a master for the terms on which a replica may follow it.")
                        .syntax("member epoch:int candidate position [details(accepted:int members card)]")
                        .arity(-6)
                        .flags(ADMIN, NOSCRIPT, STALE, NO_MULTI)
                        .runs(RefusalReplies.replied(this::join)),
                declare("durable|fence", "Has this server acknowledge no master of an earlier epoch.")
                        .syntax("epoch:int")
                        .arity(3)
                        .flags(ADMIN, NOSCRIPT, STALE, NO_MULTI)
                        .runs(RefusalReplies.replied(this::fence)),
                declare("durable|override", "Makes this server the master without a majority, which may lose writes.")
                        .syntax("[member...]")
                        .arity(-2)
                        .flags(ADMIN, NOSCRIPT, STALE, NO_MULTI, NO_ASYNC_LOADING)
                        .runs(RefusalReplies.replied(this::override)),
                declare("durable|remove", "Drops a member of a sized group, so that another server can take its place.")
                        .syntax("member")
                        .arity(3)
                        .flags(ADMIN, NOSCRIPT, STALE, NO_MULTI)
                        .runs(RefusalReplies.replied(call -> {
                            durability.remove(call.text(2));
                            call.reply().ok();
                        })),
                declare("durable|help", "Lists the subcommands.")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    @Override
    public long requiredOffset(ReplyExposure exposure) {
        return durability.isOn() ? durability.requiredOffset(exposure != ReplyExposure.READ) : -1;
    }

    @Override
    public long confirmedOffset() {
        return durability.committedOffset();
    }

    @Override
    public boolean mayWait() {
        return durability.mayWait();
    }

    private void join(Call call) {
        Client client = call.client();
        ReplicaHandshake handshake = handshakes.getOrCreate(client, ReplicaHandshake::new);
        String status =
                durability.join(argumentsOf(call), handshake.address(client.remoteAddress()), client.localAddress());
        handshake.onJoin(call.text(2));
        call.reply().status(status);
    }

    private void fence(Call call) {
        var reply = new LateReply(call);
        try {
            durability.fence(call.text(2), () -> reply.send(out -> out.bulk(durability.answerStatus())));
        } catch (RefusedException refused) {
            reply.send(out -> out.error(requireNonNull(refused.getMessage())));
        }
    }

    private void override(Call call) {
        durability.override(argumentsOf(call));
        LOG.warn("DURABLE OVERRIDE was a user request from '{}'", call.client().describe());
        guards.onToldToLead();
        call.reply().ok();
    }

    private void followOption(Extensions node) {
        if (isRollingBack) {
            // The old value comes back, and is no request to change the members.
            isRollingBack = false;
        } else if (started) {
            // Earlier writes of the same transaction belong to the mode in which they were made.
            server.effects().commit();
            try {
                boolean wasOn = durability.isOn();
                durability.configure(membersToServe(node));
                if (!wasOn) {
                    exposeBlockedClients();
                }
            } catch (RefusedException refused) {
                isRollingBack = true;
                throw new ConfigException(requireNonNull(refused.getMessage()), refused);
            }
        }
    }

    /** Holds the replies of clients that blocked before this server was a durable master, since one will serve them. */
    private void exposeBlockedClients() {
        if (durability.isOn() && !server.role().isReplica()) {
            for (Client client : server.clients().all()) {
                ClientWait wait = client.waitingFor();
                if (wait != null && wait.isInterruptible()) {
                    confirmations.expose(client, ReplyExposure.WRITE);
                }
            }
        }
    }

    private Members membersToServe(Extensions node) {
        Members members = server.config().get(ReplicationOptions.SYNC_MEMBERS);
        if (!trafficInstalled && !members.isEmpty()) {
            traffic.install(node);
            trafficInstalled = true;
        }
        return members;
    }

    private static Command.Builder declare(String name, String summary) {
        return Command.named(name).summary(summary).in(CommandFamily.SERVER, "7.0.0");
    }

    private static List<String> argumentsOf(Call call) {
        return IntStream.range(2, call.size()).mapToObj(call::text).toList();
    }
}
