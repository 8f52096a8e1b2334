package io.baton.platform.vertx;

import io.baton.platform.Tls;
import io.baton.platform.TlsSettings;
import io.baton.protocol.Address;
import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.function.Consumer;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/** Loaded certificates and keys, as the JDK's TLS contexts for the two ends of a link. */
final class TlsContexts implements Tls {
    private final SSLContext server;
    private final SSLContext client;
    private final SSLParameters serverParameters;
    private final SSLParameters clientParameters;

    /** Reads the files. */
    TlsContexts(TlsSettings settings) throws GeneralSecurityException {
        TlsSettings.Handshake handshake = settings.handshake();
        var authorities = new Authorities(settings.authorities(), CipherList.securityLevel(handshake.ciphers()));
        TrustManager[] trust = {authorities};
        server = SSLContext.getInstance("TLS");
        server.init(new KeyManager[] {new OwnCertificate(settings.asServer(), authorities)}, trust, null);
        client = SSLContext.getInstance("TLS");
        client.init(new KeyManager[] {new OwnCertificate(settings.asClient(), authorities)}, trust, null);
        clientParameters = parameters(handshake);
        serverParameters = parameters(handshake);
        serverParameters.setUseCipherSuitesOrder(handshake.prefersServerCiphers());
        if (handshake.clientCertificates() == TlsSettings.ClientCertificates.YES) {
            serverParameters.setNeedClientAuth(true);
        } else {
            serverParameters.setWantClientAuth(
                    handshake.clientCertificates() == TlsSettings.ClientCertificates.OPTIONAL);
        }

        server.getServerSessionContext().setSessionCacheSize(settings.sessionCount());
        server.getServerSessionContext().setSessionTimeout(settings.sessionSeconds());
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
        handler.handshakeFuture().addListener(outcome -> done.accept(outcome.cause()));
        channel.pipeline().addFirst(handler);
    }

    private SSLParameters parameters(TlsSettings.Handshake handshake) throws GeneralSecurityException {
        List<String> offered = List.of(server.getDefaultSSLParameters().getCipherSuites());
        return new SSLParameters(
                CipherList.select(offered, handshake.ciphers(), handshake.suites())
                        .toArray(String[]::new),
                handshake.protocols().toArray(String[]::new));
    }
}
