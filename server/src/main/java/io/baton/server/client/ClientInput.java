package io.baton.server.client;

import io.baton.platform.RequestListener;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ProtocolException;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RequestDecoder;
import io.baton.protocol.resp.RequestOffsets;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a connection's requests and has them run, in order, whenever its client is not blocked. */
final class ClientInput implements RequestListener {
    private static final Logger LOG = LoggerFactory.getLogger(ClientInput.class);

    private final Client client;
    private final Clients clients;
    private final RequestHandler handler;
    private final ClientAcceptor limits;
    private final RequestDecoder decoder;
    private @Nullable Request retry;
    private @Nullable Request running;
    private long blockedArgumentBytes;
    private boolean stopped;
    private boolean hasEnded;

    ClientInput(Client client, Clients clients, RequestHandler handler, ClientAcceptor limits) {
        this.client = client;
        this.clients = clients;
        this.handler = handler;
        this.limits = limits;
        decoder = new RequestDecoder(clients.outbox().pool(), client::mayGrowBy);
    }

    @Override
    public void onData(Bytes data) {
        receive(data, null);
    }

    @Override
    public void onRequests(Bytes data, RequestOffsets offsets) {
        clients.counts().threadedReads++;
        receive(data, offsets);
    }

    private void receive(Bytes data, @Nullable RequestOffsets offsets) {
        if (client.is(ClientFlag.CLOSE_AFTER_REPLY)) {
            return;
        }
        clients.counts().inputBytes += data.length();
        clients.counts().reads++;
        client.profile().lastActiveMillis = clients.clock().monotonicMillis();
        process(data, offsets);
    }

    /** Keeps the link for the replies, as {@code echo PING | nc} needs. */
    @Override
    public boolean onEndOfInput() {
        hasEnded = true;
        resume();
        return true;
    }

    @Override
    public void onDrained() {
        client.output().onDrained();
    }

    @Override
    public void onClosed(String reason) {
        LOG.debug("Client closed connection {}: {}", client.remoteAddress(), reason);
        client.close();
    }

    void resume() {
        process(Bytes.EMPTY, null);
    }

    void shrink() {
        decoder.shrink();
    }

    /** The decoder keeps a large request until it is asked for the next. */
    void retryFirst(Request request) {
        retry = request.isOffHeap() ? request : request.copy();
    }

    void free() {
        retry = null;
        decoder.close();
    }

    /** Runs no more requests, and returns the input that is left. */
    Bytes stop() {
        stopped = true;
        Bytes remainder = decoder.takeRemainder();
        if (running == null) {
            free();
        }
        return remainder;
    }

    long bufferedBytes() {
        return decoder.bufferedBytes();
    }

    /** The size of the words of the command that is running or blocked. */
    long argumentBytes() {
        if (running != null) {
            return running.byteCount();
        }
        return client.is(ClientFlag.BLOCKED) ? blockedArgumentBytes : 0;
    }

    long runningRequestBytes() {
        return running == null ? 0 : decoder.wireBytes().length();
    }

    long capacity() {
        return decoder.bufferCapacity() + (retry == null || retry.isOffHeap() ? 0 : blockedArgumentBytes);
    }

    private void process(Bytes data, @Nullable RequestOffsets offsets) {
        try {
            if (offsets == null) {
                decoder.feed(data);
            } else {
                decoder.feed(data, offsets);
            }
            runRequests();
            decoder.detach();
        } catch (ProtocolException malformed) {
            LOG.debug("{} from client: {}", malformed.getMessage(), client.describe());
            clients.errors().write(client, client.reply(), "ERR " + malformed.getMessage());
            client.closeAfterReply();
        } catch (OutOfMemoryError exhausted) {
            closeFor("no memory is left for its request or reply");
        }
        if (decoder.bufferedBytes() + client.profile().queuedBytes > limits.maxInputBytes()) {
            clients.counts().overInputLimit++;
            LOG.warn("Closing client that reached max query buffer length: {}", client.describe());
            client.close();
        }
        if (stopped) {
            free();
        } else if (hasEnded && !client.isClosed()) {
            closeUnlessWorkedFor();
        }
        client.recountMemory();
    }

    /** A wait for anything but the node's own work ends unanswered, lest the client pop a value. */
    private void closeUnlessWorkedFor() {
        ClientWait wait = client.waitingFor();
        if (wait == null || !wait.outlastsInput()) {
            client.unblock();
            client.closeAfterReply();
        }
    }

    private void runRequests() {
        while (!stopped
                && !client.isClosed()
                && !client.is(ClientFlag.BLOCKED)
                && !client.is(ClientFlag.CLOSE_AFTER_REPLY)) {
            Request request = retry;
            retry = null;
            if (request == null) {
                decoder.limit(limits.maxWordBytes(), client.is(ClientFlag.AUTHENTICATED) || !limits.requiresPassword());
                if (decoder.hasUnseenRequests()) {
                    handler.lookAhead(client, decoder);
                }
                request = decoder.next();
            }
            if (request == null) {
                return;
            }
            if (request.size() > 0) {
                run(request);
            }
            if (clients.outbox().pool().isTimeToDrain()) {
                clients.outbox().flush();
            }
        }
    }

    private void run(Request request) {
        running = request;
        try {
            handler.handle(client, request);
        } finally {
            running = null;
        }
        if (client.is(ClientFlag.BLOCKED)) {
            blockedArgumentBytes = request.byteCount();
        }
    }

    private void closeFor(String reason) {
        if (!client.isClosed()) {
            client.close();
            LOG.warn("Closed the client at {}: {}", client.remoteAddress(), reason);
        }
    }
}
