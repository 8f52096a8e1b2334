package io.baton.replication;

import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.protocol.resp.ProtocolException;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RequestDecoder;
import io.baton.protocol.resp.Words;
import io.baton.replication.ReplicaPhase.AwaitingFirstAck;
import io.baton.replication.ReplicaPhase.AwaitingSnapshot;
import io.baton.replication.ReplicaPhase.Streaming;
import io.baton.replication.ReplicaPhase.Syncing;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The master's end of the link with one replica. */
final class ConnectedReplica implements Link.Listener {
    private static final Logger LOG = LoggerFactory.getLogger(ConnectedReplica.class);
    /** With this word and a 0 in its acknowledgements, a replica in a group says that it must not be promoted. */
    static final String PRIORITY = "PRIORITY";

    private static final Bytes KEEP_ALIVE = Bytes.of("\n");

    /** The most that is copied to the link ahead of the socket. The rest waits in the shared buffer. */
    private static final int WINDOW_BYTES = 256 * 1024;

    private static final int MAX_INPUT_BYTES = 64 * 1024;

    private final ReplicationEnvironment environment;
    private final ConnectedReplicas owner;
    private final Link link;
    private final ReplicaHandshake handshake;
    private final Address address;
    private final boolean speaksPsync;
    private final RequestDecoder input = new RequestDecoder();
    private ReplicaPhase phase;
    private long sentOffset;
    private long acknowledgedOffset = -1;
    private long fsyncedOffset = -1;
    private @Nullable DurableAck durableAck;
    private long heardMillis;
    private long drainedMillis;
    private long overSoftLimitSinceMillis;
    private boolean mayBePromoted = true;
    private boolean closed;

    ConnectedReplica(
            ReplicationEnvironment environment,
            ConnectedReplicas owner,
            Link link,
            ReplicaHandshake handshake,
            boolean speaksPsync) {
        this.environment = environment;
        this.owner = owner;
        this.link = link;
        this.handshake = handshake;
        this.address = handshake.address(link.remoteAddress());
        this.speaksPsync = speaksPsync;
        this.heardMillis = environment.now();
        this.phase = new AwaitingSnapshot(heardMillis);
    }

    ReplicaPhase phase() {
        return phase;
    }

    ReplicaHandshake handshake() {
        return handshake;
    }

    Link link() {
        return link;
    }

    boolean isOnline() {
        return phase instanceof Streaming || phase instanceof AwaitingFirstAck;
    }

    boolean mayBePromoted() {
        return mayBePromoted;
    }

    boolean hasAcknowledged(long offset, boolean onDisk) {
        return isOnline() && (onDisk ? fsyncedOffset : acknowledgedOffset) >= offset;
    }

    /** The last durable acknowledgement on this link. */
    @Nullable
    DurableAck durableAck() {
        return durableAck;
    }

    /** Null unless it has asked to join durable mode. */
    @Nullable
    MemberLink asMember() {
        String member = durableAck != null ? durableAck.member() : handshake.member();
        return member == null ? null : new MemberLink(member, address, durableAck, acknowledgedOffset, heardMillis);
    }

    long lagSeconds() {
        return isOnline() ? (environment.now() - heardMillis) / 1000 : 0;
    }

    /** The first offset that must be kept for this replica. */
    long neededOffset() {
        return phase instanceof AwaitingSnapshot || handshake.snapshotOnly() ? Long.MAX_VALUE : sentOffset;
    }

    /** How many bytes of the stream it has not been sent yet. */
    long pendingBytes() {
        return Math.max(0, owner.history().offset() - neededOffset()) + (isOnline() ? link.unsentBytes() : 0);
    }

    ReplicaStatus status() {
        boolean sendsFile =
                phase instanceof Syncing syncing && syncing.transfer().isSendingFile();
        String state = isOnline() ? "online" : sendsFile ? "send_bulk" : "wait_bgsave";
        return new ReplicaStatus(address, state, Math.max(0, acknowledgedOffset), lagSeconds());
    }

    void continueFrom(long offset) {
        send(new PsyncReply.Continue(handshake.takesNewId() ? owner.history().id() : null).encode());
        owner.onSending();
        sentOffset = offset;
        phase = new Streaming();
        sendStream();
    }

    void beginFullSync(SnapshotTransfer transfer, DataHistory position) {
        if (speaksPsync) {
            send(new PsyncReply.FullResync(position.id(), position.offset()).encode());
        }
        owner.onSending();
        sentOffset = position.offset();
        phase = new Syncing(transfer);
    }

    void onSnapshotSent(boolean endsWithMark) {
        if (handshake.snapshotOnly()) {
            LOG.info("RDB transfer completed, rdb only replica ({}) should be disconnected asap", this);
            link.closeWhenSent();
            leave();
            return;
        }
        heardMillis = environment.now();
        if (endsWithMark) {
            LOG.info(
                    "Streamed RDB transfer with replica {} succeeded (socket). "
                            + "Waiting for REPLCONF ACK from slave to enable streaming",
                    this);
            phase = new AwaitingFirstAck();
        } else {
            startStreaming();
        }
    }

    void send(Bytes bytes) {
        if (link.unsentBytes() == 0) {
            drainedMillis = environment.now();
        }
        link.write(bytes);
        link.flush();
        owner.counters().outputBytes += bytes.length();
    }

    boolean hasRoom() {
        return link.unsentBytes() < WINDOW_BYTES;
    }

    /** Writes as much of the stream as the link has room for. */
    void sendStream() {
        StreamBuffer buffer = owner.history().buffer();
        while (phase instanceof Streaming && !closed && sentOffset < buffer.end() && hasRoom()) {
            long to = Math.min(buffer.end(), sentOffset + WINDOW_BYTES);
            owner.onSending();
            buffer.copyTo(link, sentOffset, to);
            link.flush();
            owner.counters().outputBytes += to - sentOffset;
            sentOffset = to;
        }
    }

    void enforceOutputLimit() {
        long pending = pendingBytes();
        if (pending == 0) {
            overSoftLimitSinceMillis = 0;
            return;
        }
        ReplicationSettings.OutputLimit limit = environment.settings().outputLimit();
        if (limit.softBytes() == 0 || pending < limit.softBytes()) {
            overSoftLimitSinceMillis = 0;
        } else if (overSoftLimitSinceMillis == 0) {
            overSoftLimitSinceMillis = environment.now();
        }
        // A limit below the backlog's size would save no memory, and would undo a partial resync just granted.
        long backlogBytes = environment.settings().backlogBytes() + StreamBuffer.CHUNK_BYTES;
        boolean overHard = limit.hardBytes() > 0 && pending > Math.max(limit.hardBytes(), backlogBytes);
        boolean overSoft =
                overSoftLimitSinceMillis != 0 && environment.now() - overSoftLimitSinceMillis > limit.softMillis();
        if (overHard || overSoft) {
            LOG.warn("Client {} scheduled to be closed ASAP for overcoming of output buffer limits.", this);
            disconnect();
        }
    }

    void everySecond() {
        if (phase instanceof Syncing syncing && syncing.transfer().isSending()) {
            if (!hasRoom() && environment.hasTimedOut(drainedMillis)) {
                LOG.warn("Disconnecting timedout replica (full sync): {}", this);
                disconnect();
            }
        } else if (!isOnline()) {
            send(KEEP_ALIVE);
        } else if (speaksPsync && environment.hasTimedOut(heardMillis)) {
            LOG.warn("Disconnecting timedout replica (streaming sync): {}", this);
            disconnect();
        }
    }

    /** Tells a replica that still expects a reply why it gets no snapshot. */
    void failFullSync(boolean expectsReply) {
        if (expectsReply) {
            send(Bytes.of("-ERR BGSAVE failed, replication can't continue\r\n"));
        }
        disconnect();
    }

    void disconnect() {
        if (!closed) {
            leave();
            link.close();
        }
    }

    @Override
    public void onData(Bytes data) {
        input.feed(data);
        try {
            for (Request request = input.next(); request != null && !closed; request = input.next()) {
                onRequest(request);
            }
            input.detach();
            if (input.bufferedBytes() > MAX_INPUT_BYTES) {
                LOG.warn("Replica {} sent a request of more than {} bytes", this, MAX_INPUT_BYTES);
                disconnect();
            }
        } catch (ProtocolException malformed) {
            LOG.warn("{} from replica {}", malformed.getMessage(), this);
            disconnect();
        }
    }

    @Override
    public void onDrained() {
        drainedMillis = environment.now();
        if (phase instanceof Syncing syncing) {
            syncing.transfer().readIfAllHaveRoom();
        } else {
            owner.flush();
        }
    }

    @Override
    public void onClosed(String reason) {
        if (!closed) {
            leave();
        }
    }

    @Override
    public String toString() {
        return address.port() != 0 ? address.toString() : address.host() + ":<unknown-replica-port>";
    }

    private void onRequest(Request request) {
        if (request.size() == 0) {
            // A replica that is busy loading sends bare newlines.
            heardMillis = environment.now();
        } else if (request.size() >= 3
                && request.get(0).is("replconf")
                && request.get(1).is("ack")) {
            onAcknowledgement(request);
        } else if (!request.get(0).is("psync") && !request.get(0).is("sync")) {
            // A reply would land in the middle of the stream.
            String name = Words.quote(request.get(0)).toLowerCase(Locale.ROOT).replace('"', '\'');
            LOG.warn("Replica generated a reply to command {}, disconnecting it: {}", name, this);
            disconnect();
        }
    }

    private void onAcknowledgement(Request request) {
        acknowledgedOffset = Math.max(acknowledgedOffset, Decimal.parse(request.get(2)));
        boolean hasFsync = request.size() >= 5 && request.get(3).is("fack");
        fsyncedOffset = hasFsync ? Decimal.parse(request.get(4)) : -1;
        int next = hasFsync ? 5 : 3;
        mayBePromoted = request.size() <= next || !request.get(next).is("priority");
        heardMillis = environment.now();
        if (phase instanceof AwaitingFirstAck) {
            startStreaming();
        }
        SyncPolicy syncPolicy = owner.syncPolicy();
        if (syncPolicy != null) {
            passOnDurableAck(request, syncPolicy);
        }
        owner.onAcknowledged();
    }

    private void passOnDurableAck(Request acknowledgement, SyncPolicy syncPolicy) {
        DurableAck sent = DurableAck.endOf(acknowledgement);
        if (sent != null) {
            durableAck = sent;
            if (!syncPolicy.onDurableAck(sent)) {
                disconnect();
            }
        }
    }

    private void startStreaming() {
        LOG.info("Synchronization with replica {} succeeded", this);
        phase = new Streaming();
        sendStream();
    }

    private void leave() {
        closed = true;
        LOG.warn("Connection with replica {} lost.", this);
        owner.remove(this);
        if (phase instanceof Syncing syncing) {
            syncing.transfer().remove(this);
        }
    }
}
