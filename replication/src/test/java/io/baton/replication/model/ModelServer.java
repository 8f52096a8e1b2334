package io.baton.replication.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.sim.SimulatedNetwork;
import io.baton.platform.sim.SimulatedProcess;
import io.baton.protocol.Address;
import io.baton.protocol.resp.Requests;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.StreamPosition;
import io.baton.replication.WriteVerdict;
import io.baton.replication.guard.GuardState;
import io.baton.replication.guard.GuardedNode;
import io.baton.replication.guard.Guards;
import io.baton.replication.guard.StartupData;
import java.util.List;
import java.util.Map;

/** A host with a server on it. Its settings, dump and state file outlive the process. */
public final class ModelServer implements GuardedNode {
    static final int PORT = 6379;

    private record Dump(Map<String, String> values, StreamPosition position) {}

    public final ModelSettings settings = new ModelSettings();
    public String password;
    public int clientDisconnections;

    private final SimulatedNetwork network;
    private final Address address;
    private Dump dump = new Dump(Map.of(), null);
    private List<String> stateFile = GuardState.unwatched("a".repeat(40)).toLines();
    private SimulatedProcess process;
    private ModelData data;
    private Replication replication;
    private Guards guards;

    ModelServer(SimulatedNetwork network, String host) {
        this.network = network;
        this.address = new Address(host, PORT);
    }

    public Address address() {
        return address;
    }

    public SimulatedProcess process() {
        return process;
    }

    public ModelData data() {
        return data;
    }

    public Map<String, String> values() {
        return data.values();
    }

    public Replication replication() {
        return replication;
    }

    public Guards guards() {
        return guards;
    }

    public String info(String field) {
        return replication.info().get(field);
    }

    /** Starts from the dump, as the replica of this master, or as a master if that is null. */
    public void start(Address master) {
        process = network.start(address.host());
        data = new ModelData(process, network.random(), dump.values(), () -> guards.onRoleChanged());
        var environment = new ReplicationEnvironment(process, process, network.random(), settings, data);
        replication = new Replication(environment, master);
        guards = new Guards(environment, replication, this, GuardState.parse(stateFile));
        process.listen(PORT, link -> link.listen(new ModelConnection(this, link)));
        replication.start(dump.position());
        guards.start(new StartupData(dump.values().isEmpty(), dump.position()));
    }

    public void kill() {
        process.kill();
        guards.stop();
        replication.stop();
    }

    public void restart(Address master) {
        kill();
        start(master);
    }

    public void saveDump() {
        dump = new Dump(Map.copyOf(values()), replication.position());
    }

    /** As an append-only file does, keeps the data but not its place in the history. */
    public void saveWithoutPosition() {
        dump = new Dump(Map.copyOf(values()), null);
    }

    public void follow(ModelServer master) {
        replication.follow(master.address);
    }

    public boolean takesWrites() {
        return process.isAlive()
                && replication.isMaster()
                && !data.writesArePaused()
                && guards.judgeWrite() == WriteVerdict.ALLOW;
    }

    public void write(String key, String text) {
        write(0, key, text);
    }

    public void write(int database, String key, String text) {
        append(database, key, text);
        replication.flush();
    }

    /** Appends the text to the key "twin" of databases 0 and 1, in one transaction. */
    public void writeTwins(String text) {
        record(-1, "MULTI");
        append(0, "twin", text);
        append(1, "twin", text);
        record(-1, "EXEC");
        replication.flush();
    }

    @Override
    public long writeHoldTimeoutMillis() {
        return settings.writeHoldTimeoutMillis;
    }

    @Override
    public void save(GuardState state) {
        stateFile = state.toLines();
    }

    @Override
    public void holdWrites(boolean held) {
        data.writesHeld = held;
    }

    @Override
    public void disconnectClients() {
        clientDisconnections++;
    }

    @Override
    public String toString() {
        return address + " " + replication.info();
    }

    private void append(int database, String key, String text) {
        assertThat(takesWrites()).as("%s takes writes", address).isTrue();
        data.append(database, key, text);
        record(database, "APPEND", key, text);
    }

    private void record(int database, String... words) {
        if (replication.recordsWrites()) {
            replication.stream(database).write(Requests.encode(words));
        }
    }
}
