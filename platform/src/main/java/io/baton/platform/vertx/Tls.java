package io.baton.platform.vertx;

import io.baton.protocol.Address;
import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/** Loaded certificates and a policy, for both ends of a link. As in Redis, a peer's chain is checked, but not its name. */
public final class Tls {
    /** Whether clients must show a certificate. One that is shown is always checked. */
    public enum ClientCertificates {
        YES,
        NO,
        OPTIONAL
    }

    /** A certificate chain and its key, in PEM files. The password is empty unless the key is encrypted. */
    public record KeyFiles(Path certificate, Path key, String password) {}

    /** Ciphers are in OpenSSL's notation, up to TLS 1.2; suites are those of TLS 1.3. Empty means the JDK's choice. */
    public record Policy(
            List<String> protocols,
            String ciphers,
            String suites,
            boolean prefersServerCiphers,
            ClientCertificates clientCertificates) {}

    private final SSLContext server;
    private final SSLContext client;
    private final SSLParameters serverParameters;
    private final SSLParameters clientParameters;

    /** Reads the files. An authority is a PEM file or a folder of them. */
    public Tls(VertxLoop loop, KeyFiles asServer, KeyFiles asClient, List<Path> authorities, Policy policy)
            throws IOException, GeneralSecurityException {
        TrustManager[] trust = PemFiles.trust(authorities);
        server = SSLContext.getInstance("TLS");
        server.init(PemFiles.keys(loop.vertx(), asServer), trust, null);
        client = SSLContext.getInstance("TLS");
        client.init(PemFiles.keys(loop.vertx(), asClient), trust, null);
        clientParameters = parameters(policy);
        serverParameters = parameters(policy);
        serverParameters.setUseCipherSuitesOrder(policy.prefersServerCiphers());
        if (policy.clientCertificates() == ClientCertificates.YES) {
            serverParameters.setNeedClientAuth(true);
        } else {
            serverParameters.setWantClientAuth(policy.clientCertificates() == ClientCertificates.OPTIONAL);
        }
    }

    public void limitSessions(int count, int seconds) {
        server.getServerSessionContext().setSessionCacheSize(count);
        server.getServerSessionContext().setSessionTimeout(seconds);
    }

    /** Makes a connected, blocking socket the client's end of a TLS link. */
    public Socket secure(Socket plain) throws IOException {
        var socket = (SSLSocket) client.getSocketFactory()
                .createSocket(plain, plain.getInetAddress().getHostAddress(), plain.getPort(), true);
        socket.setSSLParameters(clientParameters);
        return socket;
    }

    void accept(Channel channel) {
        SSLEngine engine = server.createSSLEngine();
        engine.setUseClientMode(false);
        engine.setSSLParameters(serverParameters);
        channel.pipeline().addFirst(new SslHandler(engine));
    }

    /** Calls back when the handshake is over, with the failure if there was one. */
    void connect(Channel channel, Address peer, Consumer<@Nullable Throwable> done) {
        SSLEngine engine = client.createSSLEngine(peer.host(), peer.port());
        engine.setUseClientMode(true);
        engine.setSSLParameters(clientParameters);
        var handler = new SslHandler(engine);
        handler.handshakeFuture().addListener(handshake -> done.accept(handshake.cause()));
        channel.pipeline().addFirst(handler);
    }

    private SSLParameters parameters(Policy policy) throws GeneralSecurityException {
        List<String> offered = List.of(server.getDefaultSSLParameters().getCipherSuites());
        return new SSLParameters(
                CipherList.select(offered, policy.ciphers(), policy.suites()).toArray(String[]::new),
                policy.protocols().toArray(String[]::new));
    }
}
