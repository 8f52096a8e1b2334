package io.baton.it.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.differential.Call.Sender;
import io.baton.it.harness.Node;
import io.baton.it.harness.RespClient;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import io.baton.server.harness.Resp;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** One server of a comparison, with the clients that drive and watch it. */
final class Side implements AutoCloseable {
    private static final String END_OF_EVENTS = "__keyend__:";
    private static final int MAX_SCAN_CALLS = 10_000;

    /** A reply for each call, the keyspace events, and digests of the step's keys afterwards. */
    record Outcome(List<Resp> replies, List<String> events, List<String> digests) {}

    private final Map<Sender, RespClient> clients = new EnumMap<>(Sender.class);
    private final Map<Sender, String> clientIds = new EnumMap<>(Sender.class);
    private final RespClient main;
    private final RespClient subscriber;
    private final Node sink;
    private String lastDump = "";

    /** The sink is the server that MIGRATE sends keys to. */
    Side(Node node, int protocol, Node sink) {
        this.sink = sink;
        for (Sender sender : Sender.values()) {
            clients.put(sender, node.connect(protocol));
            clientIds.put(sender, clients.get(sender).must("CLIENT", "ID").text());
        }
        main = clients.get(Sender.MAIN);
        main.must("CONFIG", "SET", "notify-keyspace-events", "KEAmn");
        main.must("DEBUG", "SET-ACTIVE-EXPIRE", "0");
        // Redis notices a timeout only on its next tick.
        main.call("CONFIG", "SET", "hz", "500");
        subscriber = node.connect(protocol);
        subscriber.must("PSUBSCRIBE", "__key*");
    }

    String lastDump() {
        return lastDump;
    }

    Outcome perform(Step step, String payload) {
        List<Supplier<Resp>> pending = new ArrayList<>();
        for (Call call : step.calls()) {
            List<String> words = fillIn(call.words(), payload);
            if (call.sender().waits()) {
                pending.add(startWaiting(call.sender(), words));
            } else {
                Resp reply = run(call, words);
                pending.add(() -> reply);
            }
        }
        List<Resp> replies = pending.stream().map(Supplier::get).toList();
        List<String> events = takeEvents();
        List<String> digest = new ArrayList<>(List.of("DEBUG", "DIGEST-VALUE"));
        digest.addAll(step.keys());
        return new Outcome(
                replies, events, main.must(digest.toArray(String[]::new)).texts());
    }

    /** A command of the test's own, whose events do not count. */
    Resp ask(String... words) {
        return ask(List.of(words));
    }

    Resp ask(List<String> words) {
        Resp reply = main.call(words);
        takeEvents();
        return reply;
    }

    /** Of all databases, and of what was migrated. */
    String digest() {
        return main.must("DEBUG", "DIGEST").text()
                + sink.must("DEBUG", "DIGEST").text();
    }

    void clear() {
        clients.values().forEach(client -> client.must("UNWATCH"));
        main.must("FLUSHALL");
        sink.must("FLUSHALL");
        takeEvents();
    }

    @Override
    public void close() {
        clients.values().forEach(RespClient::close);
        subscriber.close();
    }

    private List<String> fillIn(List<String> words, String payload) {
        Map<String, String> values = Map.of(Vocabulary.PAYLOAD, payload, Vocabulary.SINK, sink.portText());
        return words.stream().map(word -> values.getOrDefault(word, word)).toList();
    }

    private Resp run(Call call, List<String> words) {
        RespClient client = clients.get(call.sender());
        Resp reply = client.call(words);
        if (call.name().equals("DUMP") && reply.type() == Resp.Type.BULK) {
            lastDump = reply.text();
        }
        return call.name().endsWith("SCAN") && reply.isAggregate() ? finishScan(client, words, reply) : reply;
    }

    /** Cursors are each server's own, so a scan is compared by all that it returns. */
    private static Resp finishScan(RespClient client, List<String> first, Resp firstPage) {
        List<String> words = new ArrayList<>(first);
        List<Resp> found = new ArrayList<>(firstPage.get(1).elements());
        Resp page = firstPage;
        for (int calls = 0; !page.get(0).text().equals("0"); calls++) {
            assertThat(calls).as("calls of %s", first).isLessThan(MAX_SCAN_CALLS);
            words.set(words.get(0).equalsIgnoreCase("SCAN") ? 1 : 2, page.get(0).text());
            page = client.call(words);
            found.addAll(page.get(1).elements());
        }
        return Resp.aggregate(page.get(1).type(), found);
    }

    private Supplier<Resp> startWaiting(Sender sender, List<String> words) {
        RespClient waiter = clients.get(sender);
        // The two arrive in one packet, so by the time of the PONG the server has seen both.
        waiter.sendRaw(RespClient.encode(List.of("PING")) + RespClient.encode(words));
        waiter.read();
        return () -> {
            main.must("CLIENT", "UNBLOCK", clientIds.get(sender), sender == Sender.FIRST_WAITER ? "TIMEOUT" : "ERROR");
            return waiter.read();
        };
    }

    private List<String> takeEvents() {
        main.must("PUBLISH", END_OF_EVENTS, "");
        List<String> events = new ArrayList<>();
        for (Resp event = subscriber.read(); !event.get(2).text().equals(END_OF_EVENTS); event = subscriber.read()) {
            events.add(Words.quoteIfNeeded(
                    Bytes.of(event.get(2).text() + "=" + event.get(3).text())));
        }
        return events;
    }
}
