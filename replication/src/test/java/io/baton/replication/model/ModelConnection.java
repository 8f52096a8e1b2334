package io.baton.replication.model;

import io.baton.platform.Link;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RequestDecoder;
import io.baton.replication.RefusedException;
import io.baton.replication.ReplicaHandshake;

/** The commands that one server sends another before it gets the stream. */
final class ModelConnection implements Link.Listener {
    private final ModelServer server;
    private final Link link;
    private final RequestDecoder decoder = new RequestDecoder();
    private final ReplicaHandshake handshake = new ReplicaHandshake();
    private boolean authenticated;

    ModelConnection(ModelServer server, Link link) {
        this.server = server;
        this.link = link;
        this.authenticated = server.password == null;
    }

    @Override
    public void onData(Bytes data) {
        decoder.feed(data);
        for (Request request = decoder.next(); request != null; request = decoder.next()) {
            try {
                link.write(Bytes.of(answer(request)));
            } catch (RefusedException refused) {
                link.write(Bytes.of("-" + refused.getMessage() + "\r\n"));
            }
        }
        decoder.detach();
        link.flush();
    }

    @Override
    public void onClosed(String reason) {}

    private String answer(Request request) {
        String name = request.get(0).toString();
        if (name.equals("AUTH")) {
            authenticated = request.get(1).toString().equals(server.password);
            return authenticated ? "+OK\r\n" : "-WRONGPASS\r\n";
        }
        if (!authenticated) {
            return "-NOAUTH\r\n";
        }
        return switch (name) {
            case "PING" -> server.guards().isBehind() ? "-FENCED\r\n" : "+PONG\r\n";
            case "INFO" -> info();
            case "REPLCONF" -> replconf(request);
            case "PSYNC" -> psync(request);
            default -> throw new AssertionError("unexpected command " + request);
        };
    }

    private String info() {
        var text = new StringBuilder(server.values().isEmpty() ? "" : "db0:keys=1\r\n");
        server.replication().info().forEach((name, value) -> text.append(name + ":" + value + "\r\n"));
        return "$" + text.length() + "\r\n" + text + "\r\n";
    }

    private String replconf(Request request) {
        for (int i = 1; i < request.size(); i += 2) {
            handshake.accept(request.get(i), request.get(i + 1));
        }
        return "+OK\r\n";
    }

    private String psync(Request request) {
        String id = request.get(1).toString();
        long offset = Decimal.parse(request.get(2));
        if (request.size() > 3) {
            server.replication().takeOverFrom(id);
        }
        if (!server.guards().admitsSync(handshake.address(link.remoteAddress()), id, offset - 1)) {
            return "-NOMASTERLINK\r\n";
        }
        server.replication().checkCanServe(handshake);
        server.replication().psync(link, handshake, id, offset);
        return "";
    }
}
