package io.baton.server.replication;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.NO_ASYNC_LOADING;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.protocol.Address;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.protocol.resp.RespWriter;
import io.baton.replication.Replication;
import io.baton.replication.RoleCause;
import io.baton.replication.guard.Guards;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Effects;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The commands that show and change who is master. */
final class RoleCommands {
    private static final Logger LOG = LoggerFactory.getLogger(RoleCommands.class);

    private final Replication replication;
    private final Guards guards;
    private final Effects effects;
    private final SentinelClients sentinels;

    RoleCommands(Replication replication, Guards guards, Effects effects, SentinelClients sentinels) {
        this.sentinels = sentinels;
        this.replication = replication;
        this.guards = guards;
        this.effects = effects;
    }

    List<Command> commands() {
        return List.of(
                Command.named("replicaof")
                        .summary("Makes the server a replica of another, or a master.")
                        .in(CommandFamily.SERVER, "5.0.0")
                        .syntax("host port:int")
                        .arity(3)
                        .flags(ADMIN, NOSCRIPT, STALE, NO_ASYNC_LOADING)
                        .runs(RefusalReplies.replied(this::replicaof)),
                Command.named("slaveof")
                        .summary("Makes the server a replica of another, or a master.")
                        .in(CommandFamily.SERVER, "1.0.0")
                        .deprecated("5.0.0", "`REPLICAOF`")
                        .syntax("host port:int")
                        .arity(3)
                        .flags(ADMIN, NOSCRIPT, STALE, NO_ASYNC_LOADING)
                        .runs(RefusalReplies.replied(this::replicaof)),
                Command.named("role")
                        .summary("Tells whether the server is a master or a replica, and of whom.")
                        .in(CommandFamily.SERVER, "2.8.12")
                        .arity(1)
                        .flags(NOSCRIPT, LOADING, STALE, FAST)
                        .categories(AclCategory.ADMIN, AclCategory.DANGEROUS)
                        .runs(this::role),
                Command.named("failover")
                        .summary("Swaps roles with a replica, without losing a write.")
                        .in(CommandFamily.SERVER, "6.2.0")
                        .syntax("[TO=target(host port:int [FORCE])] [ABORT] [TIMEOUT=milliseconds:int]")
                        .arity(-1)
                        .flags(ADMIN, NOSCRIPT, STALE)
                        .runs(RefusalReplies.replied(this::failover)));
    }

    private void replicaof(Call call) {
        // Earlier writes of the same transaction must reach the stream whole, while there still is one.
        effects.commit();
        RoleCause cause = sentinels.causeOfOrderFrom(call.client());
        if (call.is(1, "no") && call.is(2, "one")) {
            if (replication.promote(cause)) {
                LOG.info(
                        "MASTER MODE enabled (user request from '{}')",
                        call.client().describe());
            }
            guards.onToldToLead();
            call.reply().ok();
            return;
        }
        var master = new Address(call.text(1), (int) call.integer(2, 0, 65_535, "Invalid master port"));
        if (replication.follow(master, cause)) {
            LOG.info(
                    "REPLICAOF {} enabled (user request from '{}')",
                    master,
                    call.client().describe());
            call.reply().ok();
        } else {
            LOG.info("REPLICAOF would result into synchronization with the master we are already connected with. "
                    + "No operation performed.");
            call.reply().status("OK Already connected to specified master");
        }
    }

    private void role(Call call) {
        RespWriter reply = call.reply();
        Address master = replication.master();
        if (master != null) {
            reply.array(5).bulk("slave").bulk(master.host()).integer(master.port());
            reply.bulk(replication.linkState()).integer(replication.isStale() ? -1 : replication.offset());
            return;
        }
        List<ReplicaStatus> online =
                replication.replicas().stream().filter(ReplicaStatus::isOnline).toList();
        reply.array(3).bulk("master").integer(replication.offset()).array(online.size());
        for (ReplicaStatus replica : online) {
            reply.array(3)
                    .bulk(replica.address().host())
                    .bulk(replica.address().port())
                    .bulk(replica.acknowledgedOffset());
        }
    }

    private void failover(Call call) {
        if (call.size() == 2 && call.is(1, "abort")) {
            replication.abortFailover();
            call.reply().ok();
            return;
        }
        Address target = null;
        long timeoutMillis = 0;
        boolean force = false;
        int at = 1;
        while (at < call.size()) {
            if (call.is(at, "timeout") && at + 1 < call.size() && timeoutMillis == 0) {
                timeoutMillis = call.integer(at + 1);
                if (timeoutMillis <= 0) {
                    throw CommandException.error("FAILOVER timeout must be greater than 0");
                }
                at += 2;
            } else if (call.is(at, "to") && at + 2 < call.size() && target == null) {
                long port = call.integer(at + 2);
                target = new Address(call.text(at + 1), port == (int) port ? (int) port : -1);
                at += 3;
            } else if (call.is(at, "force") && !force) {
                force = true;
                at++;
            } else {
                throw CommandException.syntax();
            }
        }
        replication.failOver(target, Math.min(timeoutMillis, Integer.MAX_VALUE), force);
        call.reply().ok();
    }
}
