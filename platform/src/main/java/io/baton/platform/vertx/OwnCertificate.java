package io.baton.platform.vertx;

import io.baton.platform.TlsSettings;
import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAKey;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/** The chain and key that one end of a link shows. As in OpenSSL, it is shown whichever authorities the peer names. */
final class OwnCertificate extends X509ExtendedKeyManager {
    private static final String ALIAS = "own";

    private final List<X509Certificate> chain;
    private final PrivateKey key;

    /** Reads the files. A certificate that stands alone gets the rest of its chain from the authorities. */
    OwnCertificate(TlsSettings.KeyFiles files, Authorities authorities) throws GeneralSecurityException {
        try {
            List<X509Certificate> given = PemFiles.certificates(files.certificate());
            chain = given.size() == 1
                    ? authorities.chainOf(given)
                    : given.stream().distinct().toList();
            key = PemFiles.key(files.key(), files.password(), chain.get(0).getPublicKey());
            // A key from another pair would load, and then fail every handshake.
            if (!isPair(key, chain.get(0).getPublicKey())) {
                throw new GeneralSecurityException("the key does not belong to the certificate");
            }
        } catch (IOException | GeneralSecurityException | IllegalArgumentException failure) {
            throw new GeneralSecurityException(
                    "Failed to load certificate " + files.certificate() + " with private key " + files.key() + ": "
                            + failure,
                    failure);
        }
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
        return chain.toArray(X509Certificate[]::new);
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
        return key;
    }

    @Override
    public @Nullable String chooseEngineServerAlias(String keyType, Principal[] issuers, SSLEngine engine) {
        return aliasFor(keyType);
    }

    @Override
    public @Nullable String chooseEngineClientAlias(String[] keyTypes, Principal[] issuers, SSLEngine engine) {
        return aliasFor(keyTypes);
    }

    @Override
    public @Nullable String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
        return aliasFor(keyType);
    }

    @Override
    public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
        return aliasFor(keyTypes);
    }

    @Override
    public String[] getServerAliases(String keyType, Principal[] issuers) {
        return Stream.ofNullable(aliasFor(keyType)).toArray(String[]::new);
    }

    @Override
    public String[] getClientAliases(String keyType, Principal[] issuers) {
        return getServerAliases(keyType, issuers);
    }

    private @Nullable String aliasFor(String... keyTypes) {
        return Arrays.asList(keyTypes).contains(key.getAlgorithm()) ? ALIAS : null;
    }

    private static boolean isPair(PrivateKey key, PublicKey counterpart) throws GeneralSecurityException {
        if (key instanceof RSAKey own && counterpart instanceof RSAKey other) {
            return own.getModulus().equals(other.getModulus());
        }
        var signature = Signature.getInstance(key.getAlgorithm().equals("EC") ? "SHA256withECDSA" : key.getAlgorithm());
        byte[] message = {1};
        signature.initSign(key);
        signature.update(message);
        byte[] signed = signature.sign();
        signature.initVerify(counterpart);
        signature.update(message);
        return signature.verify(signed);
    }
}
