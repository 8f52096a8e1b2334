package io.baton.sentinel;

import io.baton.protocol.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A data server as a sentinel sees it. Its data is a count of writes, which is also its replication offset. */
final class SimulatedServer extends SimulatedNode {
    static final int PORT = 6379;

    private final List<Wire> wires = new ArrayList<>();
    private final List<Runnable> pausedCommands = new ArrayList<>();
    private String runId;
    private long pausedUntil;
    private long linkDownSince;
    private boolean linkUp;
    String nodeId = "";
    String replicationId;
    String previousId = "";
    long forkOffset = -2;
    long writes;
    long writesLoaded;
    boolean appendOnly;
    String masterHost;
    int priority = 100;
    String password = "";
    String pingReply = "+PONG";
    boolean stuck;
    int clientKills;
    int hellos;

    SimulatedServer(Simulation world, String host, String masterHost) {
        super(world, host);
        this.masterHost = masterHost;
        replicationId = world.newId();
    }

    /** Comes up with its data and role, as from an RDB file and a rewritten configuration. */
    @Override
    void start() {
        process = world.network.start(host);
        runId = world.newId();
        wires.clear();
        pausedCommands.clear();
        pausedUntil = 0;
        linkUp = false;
        linkDownSince = 0;
        writesLoaded = writes;
        if (isMaster() && writes > 0) {
            fork();
        }
        process.listen(PORT, link -> wires.add(new Wire(link, this::serve)));
    }

    /** Another master, with a history of its own, takes the address. */
    void replaceWithMasterOf(long keys) {
        kill();
        masterHost = null;
        writes = 0;
        start();
        writes = keys;
        writesLoaded = keys;
        replicationId = world.newId();
        previousId = "";
    }

    Address address() {
        return new Address(host, PORT);
    }

    boolean isMaster() {
        return masterHost == null;
    }

    boolean follows(SimulatedServer master) {
        return !isMaster() && world.serverAt(masterHost) == master;
    }

    boolean isPaused() {
        return world.now() < pausedUntil;
    }

    /** Returns whether the write was acknowledged. */
    boolean write() {
        boolean accepts = isAlive() && !frozen && isMaster() && !isPaused();
        writes += accepts ? 1 : 0;
        return accepts;
    }

    void replicate() {
        SimulatedServer source = isMaster() ? null : world.serverAt(masterHost);
        boolean wasUp = linkUp;
        linkUp = source != null
                && isAlive()
                && source.isAlive()
                && source.pingReply.equals("+PONG")
                && (source.isMaster() || source.linkUp)
                && world.areConnected(this, source);
        if (linkUp && !stuck && !frozen) {
            replicationId = source.replicationId;
            writes = source.writes;
        } else if (wasUp && !linkUp) {
            linkDownSince = world.now();
        }
    }

    void replicaOf(String newMasterHost) {
        if (newMasterHost == null && !isMaster()) {
            fork();
        }
        masterHost = newMasterHost;
        linkUp = false;
        linkDownSince = world.now();
    }

    private void fork() {
        previousId = replicationId;
        forkOffset = writes;
        replicationId = world.newId();
    }

    private void serve(Wire wire, List<String> words) {
        if (words.get(0).equals("AUTH")) {
            wire.authenticated = words.get(words.size() - 1).equals(password);
            wire.send(wire.authenticated ? "+OK\r\n" : "-WRONGPASS invalid username-password pair\r\n");
        } else if (!password.isEmpty() && !wire.authenticated) {
            wire.send("-NOAUTH Authentication required.\r\n");
        } else if (words.get(0).equals("PUBLISH") && isPaused()) {
            wire.hold();
            pausedCommands.add(() -> {
                if (wire.isOpen()) {
                    wire.send(execute(wire, words));
                    wire.release();
                }
            });
        } else {
            wire.send(execute(wire, words));
        }
    }

    private String execute(Wire wire, List<String> words) {
        switch (words.get(0)) {
            case "PING":
                return pingReply + "\r\n";
            case "INFO":
                return Wire.bulk(info());
            case "ROLE":
                long count = replicas().count();
                return isMaster()
                        ? "*3\r\n+master\r\n:0\r\n*" + count + "\r\n" + ":0\r\n".repeat((int) count)
                        : "*3\r\n+slave\r\n+host\r\n:0\r\n";
            case "SUBSCRIBE":
                wire.subscribed = true;
                return "*3\r\n+subscribe\r\n+channel\r\n:1\r\n";
            case "PUBLISH":
                publish(words.get(2));
                return ":1\r\n";
            case "SLAVEOF":
                replicaOf(words.get(1).equals("NO") ? null : words.get(1));
                return "+OK\r\n";
            case "CLIENT":
                client(wire, words);
                return "+OK\r\n";
            default:
                return "-ERR unknown command\r\n";
        }
    }

    private void publish(String hello) {
        hellos++;
        world.rules.onHello(hello);
        wires.removeIf(wire -> !wire.isOpen());
        String message = "*3\r\n+message\r\n+channel\r\n" + Wire.bulk(hello);
        wires.stream().filter(wire -> wire.subscribed).forEach(wire -> wire.send(message));
    }

    private void client(Wire caller, List<String> words) {
        if (words.get(1).equals("KILL")) {
            clientKills++;
            boolean subscribers = words.get(3).equals("pubsub");
            wires.stream()
                    .filter(wire -> wire != caller && wire.isOpen() && wire.subscribed == subscribers)
                    .forEach(Wire::close);
        } else if (words.get(1).endsWith("PAUSE")) {
            long millis = words.size() > 2 ? Long.parseLong(words.get(2)) : 0;
            pausedUntil = world.now() + millis;
            process.schedule(millis, () -> {
                while (!isPaused() && !pausedCommands.isEmpty()) {
                    pausedCommands.remove(0).run();
                }
            });
        }
    }

    private Stream<SimulatedServer> replicas() {
        return world.servers.stream().filter(other -> other.linkUp && other.follows(this));
    }

    private String info() {
        var text = new StringBuilder("run_id:" + runId + "\r\nbaton_node_id:" + nodeId + "\r\n");
        text.append("rdb_last_load_keys_loaded:" + writesLoaded + "\r\naof_enabled:" + (appendOnly ? 1 : 0) + "\r\n");
        if (isMaster()) {
            text.append("role:master\r\n");
        } else {
            long downSeconds = linkDownSince == 0 ? -1 : (world.now() - linkDownSince) / 1000;
            text.append("role:slave\r\nmaster_host:" + masterHost + "\r\nmaster_port:" + PORT + "\r\n")
                    .append("master_link_status:" + (linkUp ? "up" : "down") + "\r\n")
                    .append(linkUp ? "" : "master_link_down_since_seconds:" + downSeconds + "\r\n")
                    .append("slave_repl_offset:" + writes + "\r\nslave_priority:" + priority + "\r\n");
        }
        replicas().forEach(replica -> text.append("slave0:ip=" + replica.host + ",port=" + PORT + "\r\n"));
        return text.append("master_replid:" + replicationId + "\r\nmaster_replid2:" + previousId + "\r\n")
                .append("master_repl_offset:" + writes + "\r\nsecond_repl_offset:" + (forkOffset + 1) + "\r\n")
                .append(writes == 0 ? "" : "db0:keys=" + writes + ",expires=0\r\n")
                .toString();
    }
}
