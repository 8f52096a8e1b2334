package io.baton.server.sentinel;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.STALE;
import static java.util.Objects.requireNonNull;

import io.baton.platform.Dialer;
import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import io.baton.protocol.peer.Hello;
import io.baton.sentinel.Sentinel;
import io.baton.sentinel.group.LeaderVote;
import io.baton.sentinel.group.MasterDownReply;
import io.baton.sentinel.group.PeerFindings;
import io.baton.sentinel.group.SentinelRefusal;
import io.baton.server.client.Outbox;
import io.baton.server.client.ReplyBarrier;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.config.Config;
import java.util.ArrayList;
import java.util.List;

/** Declares the commands that only a sentinel has, and those that a sentinel answers differently from a data server. */
public final class SentinelCommands {
    private final Sentinel sentinel;
    private final VoteBarrier barrier;
    private final QuerySubcommands queries;
    private final ChangeSubcommands changes;
    private final ConfigSubcommand options;
    private final DebugSubcommands debug;

    public SentinelCommands(Sentinel sentinel, Config config, EventLoop loop, Dialer dialer, Disk disk, Outbox outbox) {
        this.sentinel = sentinel;
        barrier = new VoteBarrier(sentinel, outbox);

        queries = new QuerySubcommands(sentinel, loop);
        changes = new ChangeSubcommands(sentinel, config, loop, dialer, disk);
        options = new ConfigSubcommand(sentinel, config, changes);
        debug = new DebugSubcommands(sentinel);
    }

    /** Holds back the replies that carry a vote, until the vote is on disk. */
    ReplyBarrier barrier() {
        return barrier;
    }

    List<Command> commands() {
        List<Command> commands = new ArrayList<>(List.of(
                Command.named("sentinel")
                        .summary("Asks and instructs a sentinel.")
                        .in(CommandFamily.SENTINEL, "2.8.4")
                        .arity(-2)
                        .flags(ADMIN)
                        .container(),
                Command.named("sentinel|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.SENTINEL, "6.2.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply),
                Command.named("role")
                        .summary("Returns the role and the names of the groups.")
                        .in(CommandFamily.SERVER, "2.8.12")
                        .arity(1)
                        .flags(NOSCRIPT, LOADING, STALE, FAST)
                        .categories(AclCategory.ADMIN, AclCategory.DANGEROUS)
                        .runs(queries::role),
                Command.named("publish")
                        .summary("Takes another sentinel's hello.")
                        .in(CommandFamily.PUBSUB, "2.0.0")
                        .syntax("channel message")
                        .arity(3)
                        .flags(CommandFlag.PUBSUB, LOADING, STALE, FAST)
                        .runs(this::publish)));
        commands.addAll(queries());
        commands.addAll(changes());
        commands.addAll(inValkeysWords());
        return commands;
    }

    private List<Command> queries() {
        return List.of(
                subcommand(
                        "ckquorum",
                        3,
                        "master_name",
                        "Checks that enough sentinels are up for a failover.",
                        queries::checkQuorum),
                subcommand(
                        "doctor",
                        3,
                        "master_name",
                        "Says in words what stands in the way of a failover.",
                        queries::doctor),
                subcommand(
                        "get-master-addr-by-name",
                        3,
                        "master_name",
                        "Returns a master's host and port.",
                        queries::masterAddress),
                subcommand(
                        "info-cache",
                        -3,
                        "master_name...",
                        "Returns the last INFO of each server of the groups.",
                        queries::infoCache),
                subcommand("master", 3, "master_name", "Describes a master.", queries::master),
                subcommand("masters", 2, "", "Describes every master.", queries::masters),
                subcommand(
                        "myid",
                        2,
                        "",
                        "Returns this sentinel's id.",
                        call -> call.reply().bulk(sentinel.id())),
                subcommand("pending-scripts", 2, "", "Lists the scripts that run or wait.", queries::pendingScripts),
                subcommand("replicas", 3, "master_name", "Describes a master's replicas.", queries::replicas),
                subcommand("slaves", 3, "master_name", "The former name of REPLICAS.", queries::replicas),
                subcommand("sentinels", 3, "master_name", "Describes a master's other sentinels.", queries::sentinels));
    }

    private List<Command> inValkeysWords() {
        return List.of(
                subcommand(
                        "get-primary-addr-by-name",
                        3,
                        "primary_name",
                        "Valkey's name for GET-MASTER-ADDR-BY-NAME.",
                        queries::masterAddress),
                subcommand(
                        "is-primary-down-by-addr",
                        6,
                        "ip port:int current_epoch:int runid",
                        "Valkey's name for IS-MASTER-DOWN-BY-ADDR.",
                        this::answer),
                subcommand("primary", 3, "primary_name", "Valkey's name for MASTER.", queries::master),
                subcommand("primaries", 2, "", "Valkey's name for MASTERS.", queries::masters));
    }

    private List<Command> changes() {
        return List.of(
                subcommand(
                        "config",
                        -3,
                        "action(GET=parameter...|SET=pair(parameter value)...)",
                        "Reads or changes options of the sentinel.",
                        options::config),
                subcommand(
                        "debug", -2, "[data(parameter value)...]", "Shows or changes internal periods.", debug::debug),
                subcommand(
                        "failover",
                        -3,
                        "master_name [COORDINATED] [TO=target(host port:int)]",
                        "Hands the master's role to a replica.",
                        changes::failOver),
                subcommand("flushconfig", 2, "", "Writes the state to disk.", changes::flush),
                subcommand(
                        "forget",
                        -3,
                        "master_name [node] [port:int]",
                        "Drops a dead replica or sentinel, or all of them.",
                        changes::forget),
                subcommand(
                        "is-master-down-by-addr",
                        6,
                        "ip port:int current_epoch:int runid",
                        "Answers another sentinel, and may vote for it.",
                        this::answer),
                subcommand("monitor", 6, "name ip port:int quorum:int", "Starts to watch a master.", changes::monitor),
                subcommand("remove", 3, "master_name", "Stops watching a master.", changes::remove),
                subcommand(
                        "reset",
                        3,
                        "pattern:pattern",
                        "Forgets the replicas and sentinels of matching groups.",
                        changes::reset),
                subcommand(
                        "set",
                        -5,
                        "master_name data(option value)...",
                        "Changes a group's options, all or none.",
                        changes::set),
                subcommand(
                        "simulate-failure",
                        -3,
                        "mode...",
                        "Arranges a crash: CRASH-AFTER-ELECTION or CRASH-AFTER-PROMOTION.",
                        debug::simulateFailure));
    }

    private static Command subcommand(String name, int arity, String syntax, String summary, Command.Handler handler) {
        return Command.named("sentinel|" + name)
                .summary(summary)
                .in(CommandFamily.SENTINEL, "2.8.4")
                .syntax(syntax)
                .arity(arity)
                .flags(ADMIN)
                .runs(call -> {
                    try {
                        handler.run(call);
                    } catch (SentinelRefusal refusal) {
                        call.fail(requireNonNull(refusal.getMessage()));
                    }
                });
    }

    private void publish(Call call) {
        if (!call.text(1).equals(Hello.CHANNEL)) {
            throw CommandException.error("Only HELLO messages are accepted by Sentinel instances.");
        }
        sentinel.onHello(call.text(2));
        call.reply().integer(1);
    }

    private void answer(Call call) {
        call.integer(3);
        var master = new Address(call.text(2), Hosts.port(call.text(3)));
        long epoch = call.integer(4);
        if (epoch == 0 && call.text(5).equals(PeerFindings.CANDIDATE)) {
            queries.findings(call, master, sentinel.answer(master, 0, LeaderVote.NOBODY));
            return;
        }
        MasterDownReply answer = sentinel.answer(master, epoch, call.text(5));
        LeaderVote vote = answer.vote();
        if (!vote.equals(LeaderVote.NONE)) {
            barrier.holdUntilSaved(call.client());
        }
        call.reply().array(3).integer(answer.isMasterDown()).bulk(vote.leader()).integer(vote.epoch());
    }
}
