package io.baton.testkit;

import io.baton.platform.Cancellable;
import io.baton.platform.Dialer;
import io.baton.platform.EventLoop;
import io.baton.platform.Link;
import io.baton.protocol.Address;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Opens a node's links to the others, unless a partition lies between them. */
final class PartitionedDialer implements Dialer {
    private final Partitions partitions;
    private final int ownPort;
    private final EventLoop loop;
    private final Cancellable subscription;
    private final Set<Attempt> attempts = new LinkedHashSet<>();
    private final Set<PartitionedLink> links = new LinkedHashSet<>();
    private final Dialer direct;
    private boolean closed;

    PartitionedDialer(Dialer direct, Partitions partitions, int ownPort, EventLoop loop) {
        this.direct = direct;
        this.partitions = partitions;
        this.ownPort = ownPort;
        this.loop = loop;
        subscription = partitions.onChange(() -> loop.execute(this::catchUp));
    }

    @Override
    public Cancellable dial(Address address, long timeoutMillis, Listener listener) {
        var attempt = new Attempt(address, timeoutMillis, listener);
        attempts.add(attempt);
        attempt.proceed();
        return attempt;
    }

    @Override
    public Cancellable resolve(String host, Consumer<List<String>> answer) {
        return direct.resolve(host, answer);
    }

    /** Drops all links without a word to their listeners, and opens no more. */
    void close() {
        closed = true;
        subscription.cancel();
        List.copyOf(attempts).forEach(Attempt::cancel);
        List.copyOf(links).forEach(PartitionedLink::drop);
    }

    private void catchUp() {
        List.copyOf(attempts).forEach(Attempt::proceed);
        List.copyOf(links).forEach(PartitionedLink::catchUp);
    }

    /** Across a partition, a dial times out, unless the partition heals first. */
    private final class Attempt implements Cancellable, Listener {
        private final Address address;
        private final long timeoutMillis;
        private final Listener listener;
        private final Cancellable deadline;
        private @Nullable Cancellable underWay;

        Attempt(Address address, long timeoutMillis, Listener listener) {
            this.address = address;
            this.timeoutMillis = timeoutMillis;
            this.listener = listener;
            deadline = loop.schedule(timeoutMillis, () -> onFailed(Failure.TIMED_OUT, "Connection timed out"));
        }

        void proceed() {
            if (underWay == null && !closed && !isCut()) {
                underWay = direct.dial(address, timeoutMillis, this);
            }
        }

        @Override
        public void cancel() {
            attempts.remove(this);
            deadline.cancel();
            if (underWay != null) {
                underWay.cancel();
            }
        }

        @Override
        public void onConnected(Link socket) {
            cancel();
            var link = new PartitionedLink(socket, this::isCut, links::remove);
            links.add(link);
            listener.onConnected(link);
        }

        @Override
        public void onFailed(Failure failure, String reason) {
            cancel();
            listener.onFailed(failure, reason);
        }

        private boolean isCut() {
            return partitions.separates(ownPort, address.port());
        }
    }
}
