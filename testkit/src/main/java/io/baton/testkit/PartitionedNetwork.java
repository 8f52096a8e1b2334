package io.baton.testkit;

import io.baton.platform.Cancellable;
import io.baton.platform.DialSettings;
import io.baton.platform.Dialer;
import io.baton.platform.HttpPorts;
import io.baton.platform.HttpSite;
import io.baton.platform.Link;
import io.baton.platform.Network;
import io.baton.platform.Port;
import io.baton.platform.Tls;
import io.baton.platform.TlsSettings;
import io.baton.protocol.Address;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A node's real network, on which its links to other nodes are subject to partitions. Those of {@code MIGRATE} are not. */
final class PartitionedNetwork implements Network {
    private final Network real;
    private final Dialer partitioned;

    PartitionedNetwork(Network real, PartitionedDialer partitioned) {
        this.real = real;
        this.partitioned = partitioned;
    }

    @Override
    public Cancellable dial(Address address, long timeoutMillis, Listener listener) {
        return partitioned.dial(address, timeoutMillis, listener);
    }

    @Override
    public Dialer dialer(DialSettings settings) {
        return real.dialer(settings);
    }

    @Override
    public <T> CompletableFuture<T> converse(DialSettings settings, Conversation<T> conversation) {
        return real.converse(settings, conversation);
    }

    @Override
    public Cancellable resolve(String host, Consumer<List<String>> answer) {
        return real.resolve(host, answer);
    }

    @Override
    public void dialWith(Supplier<DialSettings> settings) {
        real.dialWith(settings);
    }

    @Override
    public List<String> resolveNow(String host) throws IOException {
        return real.resolveNow(host);
    }

    @Override
    public Port listen(Address address, int backlog, boolean usesTls, Consumer<Link> acceptor) throws IOException {
        return real.listen(address, backlog, usesTls, acceptor);
    }

    @Override
    public Port listen(Path file, int backlog, Consumer<Link> acceptor) throws IOException {
        return real.listen(file, backlog, acceptor);
    }

    @Override
    public HttpPorts serveHttp(HttpSite resources) {
        return real.serveHttp(resources);
    }

    @Override
    public void rehearseHttp(Address address) throws IOException {
        real.rehearseHttp(address);
    }

    @Override
    public Tls loadTls(TlsSettings settings) throws IOException, GeneralSecurityException {
        return real.loadTls(settings);
    }

    @Override
    public void acceptWith(@Nullable Tls tls) {
        real.acceptWith(tls);
    }

    @Override
    public void keepAlive(int seconds) {
        real.keepAlive(seconds);
    }

    @Override
    public void startIoThreads(int count) {
        real.startIoThreads(count);
    }

    @Override
    public String multiplexer() {
        return real.multiplexer();
    }
}
