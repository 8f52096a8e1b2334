package io.baton.it.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.peer.Hello;
import io.baton.replication.durable.Durability;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** The commands that sentinels and other servers send to one run of a server. */
final class ServerCommands {
    private final SimulatedServer server;
    private final String runId;
    private final List<Session> subscribers = new ArrayList<>();
    private long pausedUntilMillis;

    ServerCommands(SimulatedServer server, String runId) {
        this.server = server;
        this.runId = runId;
    }

    boolean isPaused() {
        return server.process.monotonicMillis() < pausedUntilMillis;
    }

    void serve(Session session, List<String> words) {
        switch (words.get(0)) {
            case "PING" ->
                session.reply(server.guards.isBehind() || server.durability.isBehind() ? "-FENCED\r\n" : "+PONG\r\n");
            case "INFO" -> session.reply(Session.bulk(info()));
            case "ROLE" ->
                session.reply("*3\r\n+role\r\n:0\r\n" + (server.replication.isMaster() ? "*0\r\n" : ":0\r\n"));
            case "PUBLISH" -> publish(session, words.get(2));
            case "SUBSCRIBE" -> {
                subscribers.add(session);
                session.reply("*3\r\n" + Session.bulk("subscribe") + Session.bulk(words.get(1)) + ":1\r\n");
            }
            case "DURABLE" -> durable(session, words);
            case "PSYNC" -> psync(session, words);
            default -> {
                change(session, words);
                session.reply(Session.OK);
            }
        }
    }

    private void change(Session session, List<String> words) {
        switch (words.get(0) + " " + words.get(1)) {
            case "CLIENT PAUSE" -> pausedUntilMillis = server.process.monotonicMillis() + Long.parseLong(words.get(2));
            case "CLIENT UNPAUSE" -> pausedUntilMillis = 0;
            case "CLIENT SETNAME", "CLIENT KILL" -> {}
            case "CONFIG REWRITE" -> server.disk.master = server.replication.master();
            case "SLAVEOF NO" -> {
                server.replication.promote();
                server.guards.onToldToLead();
            }
            default -> {
                if (words.get(0).equals("SLAVEOF")) {
                    server.replication.follow(new Address(words.get(1), Integer.parseInt(words.get(2))));
                } else {
                    assertThat(words.get(0)).isEqualTo("REPLCONF");
                    for (int i = 1; i < words.size(); i += 2) {
                        session.handshake.accept(Bytes.of(words.get(i)), Bytes.of(words.get(i + 1)));
                    }
                }
            }
        }
    }

    private String info() {
        var text = new StringBuilder(1024)
                .append("run_id:")
                .append(runId)
                .append("\r\nbaton_node_id:")
                .append(server.guards.nodeId());
        BiConsumer<String, String> add =
                (name, value) -> text.append("\r\n").append(name).append(':').append(value);
        server.replication.info().forEach(add);
        server.durability.info().forEach(add);
        return text.append(server.data().id == 0 ? "" : "\r\ndb0:keys=1").toString();
    }

    private void publish(Session session, String hello) {
        subscribers.removeIf(subscriber -> !subscriber.isOpen());
        String message = "*3\r\n" + Session.bulk("message") + Session.bulk(Hello.CHANNEL) + Session.bulk(hello);
        subscribers.forEach(subscriber -> subscriber.push(message));
        if (server.world.writeHoldTimeoutMillis > 0) {
            server.guards.onHello(hello, server.address);
        }
        session.reply(":1\r\n");
    }

    private void durable(Session session, List<String> words) {
        Durability durability = server.durability;
        Runnable tellStatus = () -> session.reply(Session.bulk(durability.answerStatus()));
        switch (words.get(1)) {
            case "JOIN" -> session.reply("+" + durability.join(words.subList(2, words.size())) + "\r\n");
            case "FENCE" -> durability.fence(words.get(2), tellStatus);
            default -> tellStatus.run();
        }
    }

    /** Once the link is replication's, the session is never answered and so serves nothing more. */
    private void psync(Session session, List<String> words) {
        String id = words.get(1);
        long offset = Long.parseLong(words.get(2));
        boolean isFailover = words.size() > 3;
        if (isFailover) {
            server.replication.takeOverFrom(id);
        }
        server.replication.checkCanServe(session.handshake);
        if ((isFailover || server.durability.admitsSync())
                && server.guards.admitsSync(session.handshake.address(session.link.remoteAddress()), id, offset - 1)) {
            server.replication.psync(session.link, session.handshake, id, offset);
        } else {
            session.reply("-NOMASTERLINK\r\n");
        }
    }
}
