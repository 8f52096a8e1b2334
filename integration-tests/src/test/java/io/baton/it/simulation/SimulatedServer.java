package io.baton.it.simulation;

import io.baton.protocol.Address;
import io.baton.protocol.peer.Position;
import io.baton.protocol.resp.Requests;
import io.baton.replication.RefusedException;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.WriteVerdict;
import io.baton.replication.durable.Durability;
import io.baton.replication.durable.DurableNode;
import io.baton.replication.durable.Ledger;
import io.baton.replication.durable.Members;
import io.baton.replication.guard.GuardState;
import io.baton.replication.guard.GuardedNode;
import io.baton.replication.guard.Guards;
import io.baton.replication.guard.StartupData;
import java.util.ArrayDeque;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A server around the real replication, guards and durable mode. */
final class SimulatedServer extends Machine implements DurableNode, GuardedNode {
    private static final long SYNC_TIMEOUT_MILLIS = 400;

    private record HeldReply(long offset, Write shows) {}

    final boolean hasAppendOnlyFile;
    Disk disk;
    Members members = Members.NONE;
    Replication replication;
    Guards guards;
    Durability durability;

    private final ArrayDeque<HeldReply> heldReplies = new ArrayDeque<>();
    private SimulatedData data;
    private ServerCommands commands;

    SimulatedServer(World world, Address address, @Nullable Address master, boolean hasAppendOnlyFile) {
        super(world, address);
        this.hasAppendOnlyFile = hasAppendOnlyFile;
        disk = new Disk(world);
        disk.master = master;
    }

    @Override
    void boot() {
        heldReplies.clear();
        data = new SimulatedData(this, disk);
        commands = new ServerCommands(this, world.newId());
        var settings = new ModelSettings();
        settings.timeoutMillis = 3000;
        settings.pingPeriodMillis = 1000;
        var environment = new ReplicationEnvironment(process, process, world.random, settings, data);
        replication = new Replication(environment, disk.master);
        guards = new Guards(environment, replication, this, disk.guards);
        durability = new Durability(environment, replication, this, Ledger.parse(disk.ledger.toLines()));
        replication.start(disk.dump);
        durability.start(members, disk.mark, disk.dump);
        guards.start(new StartupData(disk.data.id == 0, disk.dump));
    }

    @Override
    void serve(Session session, List<String> words) {
        commands.serve(session, words);
    }

    @Override
    void kill() {
        if (process.isAlive()) {
            super.kill();
            replication.setSyncPolicy(null);
            replication.stop();
        }
    }

    /** The host comes back with an empty disk, configured as it was. */
    void wipe() {
        kill();
        world.trace(this, "loses its disk");
        Address master = disk.master;
        disk = new Disk(world);
        disk.master = master;
    }

    void stopInOrder() {
        Ledger last = durability.prepareToStop();
        if (last != null) {
            disk.ledger = last;
        }
        if (!hasAppendOnlyFile) {
            disk.data = data();
            disk.dump = replication.position();
        } else if (last != null) {
            disk.data = data();
            disk.mark = last.floor();
        }
        kill();
    }

    void configure(Members wanted) {
        try {
            durability.configure(wanted);
            members = wanted;
            world.trace(this, wanted);
        } catch (RefusedException refused) {
            world.trace(this, refused);
        }
    }

    /** A client writes. Returns false if this server does not take that now. */
    boolean write() {
        if (!replication.isMaster()
                || guards.judgeWrite() != WriteVerdict.ALLOW
                || durability.judgeWrite() != WriteVerdict.ALLOW
                || data.writesArePaused()) {
            return false;
        }
        data.apply(world.promise.append(data()));
        if (replication.recordsWrites()) {
            replication.stream(0).write(Requests.encode("WRITE", Integer.toString(data().id)));
        }
        durability.onWrite();
        read();
        durability.endBatch();
        replication.flush();
        return true;
    }

    /** A client reads everything. Only the replies of a master in durable mode promise anything. */
    void read() {
        if (replication.isMaster() && durability.isOn()) {
            if (durability.requiredOffset() <= durability.committedOffset()) {
                world.promise.onShown(data(), epoch());
            } else if (durability.mayWait()) {
                heldReplies.add(new HeldReply(durability.requiredOffset(), data()));
            }
        }
    }

    boolean leads() {
        return process.isAlive()
                && replication.isMaster()
                && durability.isOn()
                && durability.judgeWrite() == WriteVerdict.ALLOW;
    }

    long epoch() {
        return disk.ledger.epoch();
    }

    Write data() {
        return data.data();
    }

    boolean holdsWrites() {
        return guards.holdsWrites() || commands.isPaused() || durability.judgeWrite() == WriteVerdict.HOLD;
    }

    void onRoleChanged() {
        durability.onRoleChanged();
        guards.onRoleChanged();
    }

    void onFsync() {
        durability.onFsync();
    }

    @Override
    public long syncTimeoutMillis() {
        return SYNC_TIMEOUT_MILLIS;
    }

    @Override
    public void save(Ledger ledger, Runnable done) {
        // A crash may come before the write, or between it and the news of it.
        process.schedule(world.diskMillis(), () -> {
            world.trace(this, ledger);
            disk.ledger = ledger;
            process.schedule(world.random.nextInt(2), done);
        });
    }

    @Override
    public boolean syncsEachWrite() {
        return hasAppendOnlyFile;
    }

    @Override
    public BooleanSupplier mark(Position position) {
        return hasAppendOnlyFile ? data.mark(position) : () -> false;
    }

    @Override
    public void holdWrites(boolean held) {
        // Each write asks for the verdicts itself.
    }

    @Override
    public void releaseReplies(long committedOffset) {
        while (!heldReplies.isEmpty() && heldReplies.element().offset() <= committedOffset) {
            world.promise.onShown(heldReplies.remove().shows(), epoch());
        }
    }

    @Override
    public void failReplies() {
        heldReplies.clear();
    }

    @Override
    public void onMembersChanged(Members changed) {
        members = changed;
    }

    @Override
    public long writeHoldTimeoutMillis() {
        return world.writeHoldTimeoutMillis;
    }

    @Override
    public void save(GuardState state) {
        disk.guards = state;
    }

    @Override
    public void disconnectClients() {
        // Clients here have no connections.
    }
}
