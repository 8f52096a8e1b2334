package io.baton.server.sentinel;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.sentinel.Sentinel;
import io.baton.sentinel.group.LeaderVote;
import io.baton.sentinel.group.MasterDownReply;
import io.baton.sentinel.group.SentinelRefusal;
import io.baton.sentinel.report.SentinelReports;
import io.baton.sentinel.script.PendingScript;
import io.baton.server.command.Call;
import io.baton.server.command.LateReply;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The subcommands of {@code SENTINEL} that change nothing. */
final class QuerySubcommands {
    private final Sentinel sentinel;
    private final SentinelReports reports;
    private final Executor loop;

    QuerySubcommands(Sentinel sentinel, Executor loop) {
        this.sentinel = sentinel;
        this.loop = loop;
        reports = sentinel.reports();
    }

    void role(Call call) {
        List<String> names = reports.names();
        call.reply().array(2).bulk("sentinel").array(names.size());
        names.forEach(call.reply()::bulk);
    }

    void masterAddress(Call call) {
        Address address = reports.masterAddress(call.text(2));
        if (address == null) {
            call.reply().nilArray();
        } else {
            call.reply().array(2).bulk(address.host()).bulk(address.port());
        }
    }

    void master(Call call) {
        writeFields(call.reply(), reports.master(call.text(2)));
    }

    void masters(Call call) {
        writeNodes(call.reply(), reports.names().stream().map(reports::master).toList());
    }

    void replicas(Call call) {
        writeNodes(call.reply(), reports.replicas(call.text(2)));
    }

    void sentinels(Call call) {
        writeNodes(call.reply(), reports.sentinels(call.text(2)));
    }

    void checkQuorum(Call call) {
        call.reply().status(reports.checkQuorum(call.text(2)));
    }

    void doctor(Call call) {
        String name = call.text(2);
        whenExamined(
                call,
                done -> sentinel.diagnose(name, done),
                (reply, lines) -> reply.verbatim(String.join("\n", lines) + "\n"));
    }

    /** Answers another sentinel's doctor, in the form that {@link PeerFindings} reads. */
    void findings(Call call, Address master, MasterDownReply answer) {
        whenExamined(call, done -> sentinel.findProblems(master, done), (reply, problems) -> {
            reply.array(4)
                    .integer(answer.isMasterDown())
                    .bulk(LeaderVote.NOBODY)
                    .integer(0)
                    .array(problems.size());
            problems.forEach(reply::bulk);
        });
    }

    void infoCache(Call call) {
        Set<String> names = IntStream.range(2, call.size())
                .mapToObj(call::text)
                .collect(Collectors.toCollection(LinkedHashSet::new));
        names.retainAll(Set.copyOf(reports.names()));
        RespWriter reply = call.reply().array(2L * names.size());
        for (String name : names) {
            List<SentinelReports.CachedInfo> cached = reports.cachedInfo(name);
            reply.bulk(name).array(cached.size());
            for (SentinelReports.CachedInfo info : cached) {
                reply.array(2).integer(info.ageMillis()).bulkOrNil(info.text() == null ? null : Bytes.of(info.text()));
            }
        }
    }

    void pendingScripts(Call call) {
        List<PendingScript> scripts = reports.pendingScripts();
        RespWriter reply = call.reply().array(scripts.size());
        for (PendingScript script : scripts) {
            reply.map(5).bulk("argv").array(script.command().size());
            script.command().forEach(reply::bulk);
            reply.bulk("flags").bulk(script.isRunning() ? "running" : "scheduled");
            reply.bulk("pid").bulk(script.processId());
            reply.bulk(script.isRunning() ? "run-time" : "run-delay").bulk(script.millis());
            reply.bulk("retry-num").bulk(script.runs());
        }
    }

    static void writeFields(RespWriter reply, Map<String, String> fields) {
        reply.map(fields.size());
        fields.forEach((name, value) -> reply.bulk(name).bulk(value));
    }

    private void whenExamined(
            Call call, Consumer<Consumer<List<String>>> examination, BiConsumer<RespWriter, List<String>> write) {
        var reply = new LateReply(call);
        // Never within the command that is being blocked.
        Consumer<Consumer<RespWriter>> send = answer -> loop.execute(() -> reply.send(answer));
        try {
            examination.accept(lines -> send.accept(writer -> write.accept(writer, lines)));
        } catch (SentinelRefusal refusal) {
            send.accept(writer -> writer.error(Objects.requireNonNull(refusal.getMessage())));
        }
    }

    private static void writeNodes(RespWriter reply, List<Map<String, String>> nodes) {
        reply.array(nodes.size());
        nodes.forEach(fields -> writeFields(reply, fields));
    }
}
