package io.baton.server.pubsub;

import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.MAY_REPLICATE;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.PUBSUB;
import static io.baton.server.command.CommandFlag.STALE;
import static io.baton.server.command.KeyFlag.NOT_KEY;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.ClientProfile;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Gate;
import io.baton.server.command.Glob;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.command.KeySpec;
import io.baton.server.node.Inboxes;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Subscribing, publishing, and asking who listens. */
final class PubSubCommands implements Gate {
    private static final Set<String> ALLOWED_WHILE_SUBSCRIBED = Set.of(
            "subscribe",
            "psubscribe",
            "ssubscribe",
            "unsubscribe",
            "punsubscribe",
            "sunsubscribe",
            "ping",
            "quit",
            "reset");

    private final PubSub pubSub;
    private final Inboxes inboxes;

    PubSubCommands(PubSub pubSub, Inboxes inboxes) {
        this.inboxes = inboxes;
        this.pubSub = pubSub;
    }

    /** What both a data server and a sentinel offer. */
    List<Command> subscribing() {
        return List.of(
                Command.named("subscribe")
                        .summary("Listens to channels.")
                        .in(CommandFamily.PUBSUB, "2.0.0")
                        .syntax("channel...")
                        .arity(-2)
                        .flags(PUBSUB, NOSCRIPT, LOADING, STALE)
                        .runs(call -> subscribe(call, pubSub.channels)),
                Command.named("unsubscribe")
                        .summary("Stops listening to some channels, or to all.")
                        .in(CommandFamily.PUBSUB, "2.0.0")
                        .syntax("[channel...]")
                        .arity(-1)
                        .flags(PUBSUB, NOSCRIPT, LOADING, STALE)
                        .runs(call -> unsubscribe(call, pubSub.channels)),
                Command.named("psubscribe")
                        .summary("Listens to the channels that match patterns.")
                        .in(CommandFamily.PUBSUB, "2.0.0")
                        .syntax("pattern(pattern:pattern)...")
                        .arity(-2)
                        .flags(PUBSUB, NOSCRIPT, LOADING, STALE)
                        .runs(call -> subscribe(call, pubSub.patterns)),
                Command.named("punsubscribe")
                        .summary("Stops listening to some patterns, or to all.")
                        .in(CommandFamily.PUBSUB, "2.0.0")
                        .syntax("[pattern:pattern...]")
                        .arity(-1)
                        .flags(PUBSUB, NOSCRIPT, LOADING, STALE)
                        .runs(call -> unsubscribe(call, pubSub.patterns)));
    }

    /** The rest, for a data server. */
    List<Command> publishing() {
        return List.of(
                Command.named("publish")
                        .summary("Sends a message to a channel's listeners.")
                        .in(CommandFamily.PUBSUB, "2.0.0")
                        .syntax("channel message")
                        .arity(3)
                        .flags(PUBSUB, LOADING, STALE, FAST, MAY_REPLICATE)
                        .runs(this::publish),
                Command.named("spublish")
                        .summary("Sends a message to a shard channel's listeners.")
                        .in(CommandFamily.PUBSUB, "7.0.0")
                        .syntax("shardchannel message")
                        .arity(3)
                        .flags(PUBSUB, LOADING, STALE, FAST, MAY_REPLICATE)
                        .key(1, NOT_KEY)
                        .runs(this::publishToShard),
                Command.named("ssubscribe")
                        .summary("Listens to shard channels.")
                        .in(CommandFamily.PUBSUB, "7.0.0")
                        .syntax("shardchannel...")
                        .arity(-2)
                        .flags(PUBSUB, NOSCRIPT, LOADING, STALE)
                        .keys(KeySpec.at(1, NOT_KEY).toEnd())
                        .runs(call -> subscribe(call, pubSub.shardChannels)),
                Command.named("sunsubscribe")
                        .summary("Stops listening to some shard channels, or to all.")
                        .in(CommandFamily.PUBSUB, "7.0.0")
                        .syntax("[shardchannel...]")
                        .arity(-1)
                        .flags(PUBSUB, NOSCRIPT, LOADING, STALE)
                        .keys(KeySpec.at(1, NOT_KEY).toEnd())
                        .runs(call -> unsubscribe(call, pubSub.shardChannels)),
                Command.named("pubsub")
                        .summary("Shows who listens to what.")
                        .in(CommandFamily.PUBSUB, "2.8.0")
                        .arity(-2)
                        .container(),
                Command.named("pubsub|channels")
                        .summary("Lists the channels that have listeners.")
                        .in(CommandFamily.PUBSUB, "2.8.0")
                        .syntax("[pattern:pattern]")
                        .arity(-2)
                        .flags(PUBSUB, LOADING, STALE)
                        .runs(call -> list(call, pubSub.channels)),
                Command.named("pubsub|numsub")
                        .summary("Counts each channel's listeners.")
                        .in(CommandFamily.PUBSUB, "2.8.0")
                        .syntax("[channel...]")
                        .arity(-2)
                        .flags(PUBSUB, LOADING, STALE)
                        .runs(call -> count(call, pubSub.channels)),
                Command.named("pubsub|numpat")
                        .summary("Counts the patterns that have listeners.")
                        .in(CommandFamily.PUBSUB, "2.8.0")
                        .arity(2)
                        .flags(PUBSUB, LOADING, STALE)
                        .runs(call -> call.reply().integer(pubSub.patternCount())),
                Command.named("pubsub|shardchannels")
                        .summary("Lists the shard channels that have listeners.")
                        .in(CommandFamily.PUBSUB, "7.0.0")
                        .syntax("[pattern:pattern]")
                        .arity(-2)
                        .flags(PUBSUB, LOADING, STALE)
                        .runs(call -> list(call, pubSub.shardChannels)),
                Command.named("pubsub|shardnumsub")
                        .summary("Counts each shard channel's listeners.")
                        .in(CommandFamily.PUBSUB, "7.0.0")
                        .syntax("[shardchannel...]")
                        .arity(-2)
                        .flags(PUBSUB, LOADING, STALE)
                        .runs(call -> count(call, pubSub.shardChannels)),
                Command.named("pubsub|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.PUBSUB, "6.2.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    /** In RESP2 a reply cannot be told from a message, so a subscriber may send little else. */
    @Override
    public @Nullable String refusal(Call call) {
        if (call.client().speaksResp3()
                || ALLOWED_WHILE_SUBSCRIBED.contains(call.command().name())) {
            return null;
        }
        return "ERR Can't execute '" + call.command().name()
                + "': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET are allowed in this context";
    }

    private void subscribe(Call call, Subscriptions kind) {
        if (call.isNested() && kind == pubSub.shardChannels) {
            throw CommandException.error("SSUBSCRIBE isn't allowed for a DENY BLOCKING client");
        }
        for (int i = 1; i < call.size(); i++) {
            kind.add(call.client(), call.argument(i));
            confirm(call, kind, call.argument(i));
        }
    }

    private void unsubscribe(Call call, Subscriptions kind) {
        if (call.size() == 1 && kind.countOf(call.client()) == 0) {
            confirm(call, kind, null);
        } else if (call.size() == 1) {
            kind.removeAll(call.client(), topic -> confirm(call, kind, topic));
        }
        for (int i = 1; i < call.size(); i++) {
            kind.remove(call.client(), call.argument(i));
            confirm(call, kind, call.argument(i));
        }
    }

    private void confirm(Call call, Subscriptions kind, @Nullable Bytes topic) {
        Client client = call.client();
        pubSub.recount(client);
        ClientProfile profile = client.profile();
        int count = kind == pubSub.shardChannels ? profile.shardChannels : profile.channels + profile.patterns;
        // Like messages, confirmations reach a client that has turned replies off.
        RespWriter reply = call.isNested() ? call.reply() : client.beginMessage();
        reply.push(3).bulk(call.command().name()).bulkOrNil(topic).integer(count);
        client.endMessage();
    }

    private void publish(Call call) {
        if (!inboxes.keepsFromReplicas(call.argument(1))) {
            call.replicateToReplicas(call.request());
        }
        int deliveries = pubSub.publish(call.argument(1), call.argument(2));
        call.reply().integer(deliveries);
        inboxes.deliver(call, call.argument(1), call.argument(2));
    }

    private void publishToShard(Call call) {
        call.replicateToReplicas(call.request());
        int deliveries = pubSub.publishToShard(call.argument(1), call.argument(2));
        call.reply().integer(deliveries);
    }

    private static void list(Call call, Subscriptions kind) {
        if (call.size() > 3) {
            throw CommandException.badSubcommand(call);
        }
        RespWriter.DeferredHeader header = call.reply().deferHeader();
        long[] count = {0};
        kind.forEachTopic((topic, id) -> {
            if (call.size() == 2 || Glob.matches(call.argument(2), topic)) {
                call.reply().bulk(topic);
                count[0]++;
            }
        });
        header.array(count[0]);
    }

    private static void count(Call call, Subscriptions kind) {
        call.reply().array(2L * (call.size() - 2));
        for (int i = 2; i < call.size(); i++) {
            call.reply().bulk(call.argument(i)).integer(kind.listenerCount(call.argument(i)));
        }
    }
}
