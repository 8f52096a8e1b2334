package io.baton.replication;

import io.baton.platform.Link;
import io.baton.platform.OffHeapBlock;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.peer.Hello;
import io.baton.protocol.peer.Lineage;
import io.baton.protocol.resp.ByteQueue;
import io.baton.protocol.resp.ChunkPool;
import io.baton.protocol.resp.GrowthLimit;
import io.baton.protocol.resp.ProtocolException;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RequestDecoder;
import io.baton.protocol.resp.Requests;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The replica applies its master's stream and passes it on byte for byte. A transaction enters the history only with
 * its EXEC, so the offset always names a state that the data has been in.
 */
final class FollowingPhase implements UpstreamPhase {
    private static final long ACK_PERIOD_MILLIS = 1000;

    private final Upstream upstream;
    private final ReplicationEnvironment environment;
    private final History history;
    private final Link link;
    private final MasterSession session;
    private final ChunkPool pool = new ChunkPool(OffHeapBlock::new);
    private final RequestDecoder decoder = new RequestDecoder(pool, GrowthLimit.NONE);
    private final ByteQueue openTransaction = new ByteQueue(pool, GrowthLimit.NONE);
    private final long beganMillis;
    private final long missedOffset;
    private int database;
    private boolean ackIsDue = true;
    private long ackedOffset;
    private long ackedFsyncOffset;
    private long ackedMillis;
    private @Nullable DurableAck sentDurableAck;
    private boolean held;
    private boolean abandoned;
    private boolean applying;

    /** The stream up to {@code missedOffset} is what this replica missed while it was away. */
    FollowingPhase(Upstream upstream, Link link, long missedOffset) {
        this.missedOffset = missedOffset;
        this.upstream = upstream;
        this.environment = upstream.environment();
        this.history = upstream.history();
        this.link = link;
        this.beganMillis = environment.now();
        this.database = Math.max(0, history.current().database());
        this.session = environment.node().openSession(link, database, () -> onClosed("killed"));
    }

    @Override
    public String name() {
        return "connected";
    }

    /** The offset of all that has arrived, applied or not. */
    long readOffset() {
        return history.offset() + openTransaction.size() + decoder.bufferedBytes();
    }

    @Override
    public void onData(Bytes data) {
        if (!data.isEmpty()) {
            decoder.feed(data);
        }
        applyWhatHasArrived();
    }

    @Override
    public void onClosed(String reason) {
        if (!abandoned) {
            upstream.retry("Connection with master lost.");
        }
    }

    @Override
    public void onTick() {
        pool.blocks().trim();
        if (held) {
            upstream.excuseSilence();
            resumeIfHeld();
        }
        if (abandoned) {
            return;
        }
        if (upstream.masterIsSilent()) {
            upstream.retry("MASTER timeout: no data nor PING received...");
            return;
        }
        long now = environment.now();
        if (now - beganMillis >= ACK_PERIOD_MILLIS) {
            upstream.onLinkProven();
        }
        if (now - ackedMillis >= ACK_PERIOD_MILLIS
                || ackedOffset != history.offset()
                || ackedFsyncOffset != environment.node().fsyncedOffset()) {
            acknowledge();
        } else {
            sendDurableAckIfNew();
        }
    }

    @Override
    public void abandon() {
        abandoned = true;
        session.close();
        link.close();
        freeIfAbandoned();
    }

    private void freeIfAbandoned() {
        if (abandoned && !applying) {
            decoder.close();
            openTransaction.clear();
            pool.blocks().trim();
        }
    }

    /** In durable mode the master's replies wait for this, so it does not wait for a tick. */
    void sendDurableAckIfNew() {
        SyncPolicy syncPolicy = upstream.replicas().syncPolicy();
        if (syncPolicy != null && !abandoned && !syncPolicy.renewDurableAck().equals(sentDurableAck)) {
            acknowledge();
        }
    }

    private void resumeIfHeld() {
        if (held && session.isReady()) {
            held = false;
            link.resumeReading();
            applyWhatHasArrived();
        }
    }

    private void applyWhatHasArrived() {
        applying = true;
        try {
            while (!abandoned && mayGoOn()) {
                Request request = decoder.next();
                if (request == null) {
                    break;
                }
                apply(request, decoder.wireBytes());
            }
        } catch (ProtocolException malformed) {
            resyncInFull(String.valueOf(malformed.getMessage()));
        }
        decoder.detach();
        applying = false;
        freeIfAbandoned();
        upstream.replicas().flush();
        session.endBatch();
        if (!abandoned && upstream.endsRecovery()) {
            return;
        }
        if (ackIsDue && !abandoned) {
            acknowledge();
        } else {
            sendDurableAckIfNew();
        }
    }

    private boolean mayGoOn() {
        if (!held && !session.isReady()) {
            held = true;
            link.pauseReading();
        }
        return !held;
    }

    private void apply(Request request, Bytes wire) {
        boolean inTransaction = openTransaction.size() > 0;
        boolean isWrite = false;
        if (request.size() > 0) {
            if (wire.at(0) != '*') {
                resyncInFull("Receiving inline protocol from master");
                return;
            }
            Bytes name = request.get(0);
            inTransaction = inTransaction ? !name.is("exec") && !name.is("discard") : name.is("multi");
            if (name.is("select") && request.size() == 2) {
                database = (int) Decimal.parse(request.get(1));
            }
            if (name.is("replconf")) {
                onReplconf(request);
            } else if (!isOldHello(request) && !applies(request)) {
                return;
            }
            isWrite = StreamedCommands.isWrite(name);
        }
        if (inTransaction) {
            openTransaction.write(wire);
            if (openTransaction.isDropping()) {
                throw new OutOfMemoryError("no memory for the master's transaction");
            }
            return;
        }
        if (openTransaction.size() > 0) {
            openTransaction.drainTo(history.buffer(), openTransaction.size());
        }
        history.buffer().write(wire);
        history.onSelected(database);
        if (isWrite) {
            history.onWritten();
        }
    }

    /** Its sender may have been retired since, and sentinels that heard it would count that one toward their majority. */
    private boolean isOldHello(Request request) {
        return history.offset() < missedOffset
                && request.size() == 3
                && request.get(0).is("publish")
                && request.get(1).is(Hello.CHANNEL);
    }

    private void onReplconf(Request request) {
        Lineage announced = StreamedCommands.announcedBy(request);
        if (announced == null) {
            ackIsDue = true;
        } else if (announced.id().equals(history.id())) {
            history.changeLineage(announced.altered(history.lineage().isAltered()));
        }
    }

    private boolean applies(Request request) {
        MasterSession.Fault fault = session.apply(request);
        if (fault != null) {
            if (fault.needsFullSync()) {
                history.loseExactPlace();
            }
            upstream.halt(fault.reason());
        }
        return fault == null;
    }

    private void resyncInFull(String problem) {
        upstream.distrustPosition();
        upstream.retry(problem + ", master stream corruption? Closing the master connection and discarding the "
                + "cached master.");
    }

    private void acknowledge() {
        ackIsDue = false;
        ackedMillis = environment.now();
        // A master that reads nothing needs no more of these.
        if (link.unsentBytes() > 0) {
            return;
        }
        ackedOffset = history.offset();
        ackedFsyncOffset = environment.node().fsyncedOffset();
        List<String> words = new ArrayList<>(List.of("REPLCONF", "ACK", Long.toString(ackedOffset)));
        if (ackedFsyncOffset >= 0) {
            words.addAll(List.of("FACK", Long.toString(ackedFsyncOffset)));
        }
        if (environment.settings().priority() == 0
                && !history.lineage().groupId().isEmpty()) {
            words.addAll(List.of(ConnectedReplica.PRIORITY, "0"));
        }
        SyncPolicy syncPolicy = upstream.replicas().syncPolicy();
        if (syncPolicy != null) {
            sentDurableAck = syncPolicy.renewDurableAck();
            words.addAll(sentDurableAck.toWords());
        }
        link.write(Requests.encode(words));
        link.flush();
    }
}
