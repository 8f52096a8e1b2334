package io.baton.server.debug;

import io.baton.platform.Workers;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Outbox;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.server.command.Glob;
import io.baton.server.config.ConfigText;
import io.baton.server.node.DebugCommand;
import io.baton.server.node.Extensions;
import io.baton.server.node.Ticker;
import io.baton.store.number.Doubles;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The subcommands of {@code DEBUG} that steer or exercise the node. */
final class NodeProbes {
    private static final Logger LOG = LoggerFactory.getLogger(NodeProbes.class);

    private NodeProbes() {}

    static void install(Extensions node, Ticker ticker, Workers workers, Outbox outbox) {
        node.addDebugAction("SLEEP <seconds>", "Holds the node for so long.", call -> workers.sleep(sleepNanos(call)));
        node.addDebugAction(
                "LOG <message>",
                "Writes to the log.",
                call -> LOG.warn("DEBUG LOG: {}", ConfigText.toUnicode(call.text(2))));

        node.addDebugAction(
                "PAUSE-CRON <0|1>",
                "Whether periodic work is suspended.",
                call -> ticker.pause(DebugCommand.isOn(call)));
        node.addDebugAction(
                "REPLICATE <word> ...", "Sends a command to the replicas without running it.", NodeProbes::replicate);
        node.addDebugAction(
                "REPLYBUFFER <setting> <value>",
                "PEAK-RESET-TIME <NEVER|RESET|ms> sets how long rbs and rbp last. RESIZING has no meaning here.",
                call -> tuneReplyBuffers(call, outbox));
        node.addDebugCommand("ERROR <text>", "Answers with this error.", call -> call.fail(call.text(2)));
        node.addDebugCommand("PROTOCOL <type>", "Answers with a sample of a RESP3 type.", NodeProbes::sample);
        node.addDebugCommand(
                "STRINGMATCH-LEN [pattern] [text]",
                "Returns whether the pattern matches; alone, tries random patterns.",
                NodeProbes::match);
        node.addDebugCommand("STRINGMATCH-TEST", "Tries random patterns on random text.", NodeProbes::match);
    }

    private static long sleepNanos(Call call) {
        return (long) Math.min(1e18, Doubles.parseLeniently(call.argument(2)) * 1e9);
    }

    private static void tuneReplyBuffers(Call call, Outbox outbox) {
        if (call.is(2, "peak-reset-time")) {
            outbox.keepPeaksFor(
                    call.is(3, "never")
                            ? Long.MAX_VALUE
                            : call.is(3, "reset") ? Outbox.DEFAULT_PEAK_MILLIS : call.integer(3));
        } else if (!call.is(2, "resizing")) {
            throw CommandException.badSubcommand(call);
        }
    }

    private static void replicate(Call call) {
        call.replicateToReplicas(Request.of(call.request().words().subList(2, call.size())));
    }

    private static void match(Call call) {
        if (call.size() == 4) {
            call.reply().integer(Glob.matches(call.argument(2), call.argument(3)));
            return;
        }
        if (call.size() == 3) {
            throw CommandException.badSubcommand(call);
        }
        RandomGenerator random = call.keyspace().random();
        Supplier<Bytes> noise = () -> Bytes.of(random.ints(random.nextInt(32), 0, 9)
                .mapToObj(at -> "*?[]^-\\ab".substring(at, at + 1))
                .collect(Collectors.joining()));
        for (int i = 0; i < 100_000; i++) {
            Glob.matches(noise.get(), noise.get());
        }
        call.reply().status("Apparently Redis did not crash: test passed");
    }

    private static void sample(Call call) {
        RespWriter reply = call.reply();
        switch (call.text(2).toLowerCase(Locale.ROOT)) {
            case "string" -> reply.bulk("Hello World");
            case "integer" -> reply.integer(12_345);
            case "double" -> reply.floating("3.141");
            case "bignum" -> reply.bigNumber("1234567999999999999999999999999999999");
            case "null" -> reply.nil();
            case "array" -> reply.array(3).integer(0).integer(1).integer(2);
            case "set" -> reply.set(3).integer(0).integer(1).integer(2);
            case "map" ->
                reply.map(3)
                        .integer(0)
                        .bool(false)
                        .integer(1)
                        .bool(true)
                        .integer(2)
                        .bool(false);
            case "verbatim" -> reply.verbatim("This is a verbatim\nstring");
            case "true" -> reply.bool(true);
            case "false" -> reply.bool(false);
            case "attrib" -> {
                if (reply.isResp3()) {
                    reply.attributes(1)
                            .bulk("key-popularity")
                            .array(2)
                            .bulk("key:123")
                            .integer(90);
                }
                reply.bulk("Some real reply following the attribute");
            }
            case "push" -> {
                if (!reply.isResp3()) {
                    throw CommandException.error("RESP2 is not supported by this command");
                }
                call.client().beginMessage().push(2).bulk("server-cpu-usage").integer(42);
                call.client().endMessage();
                reply.bulk("Some real reply following the push reply");
            }
            default ->
                throw CommandException.error("Wrong protocol type name. Please use one of the following:"
                        + " string|integer|double|bignum|null|array|set|map|attrib|push|verbatim|true|false");
        }
    }
}
