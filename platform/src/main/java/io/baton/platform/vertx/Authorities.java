package io.baton.platform.vertx;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.cert.CertPathValidator;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.PKIXParameters;
import java.security.cert.TrustAnchor;
import java.security.cert.X509Certificate;
import java.security.interfaces.ECKey;
import java.security.interfaces.RSAKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;
import org.slf4j.LoggerFactory;

/**
 * Decides whom to trust as OpenSSL does. A chain must end in a self-signed authority, and that is checked like the rest
 * of the chain. The JDK would stop at any certificate that it was given, and take it on trust.
 */
final class Authorities extends X509ExtendedTrustManager {
    private static final int MAX_CHAIN_LENGTH = 16;

    /** The least strength of keys and signatures at each of OpenSSL's security levels. */
    private static final List<Integer> RSA_BITS = List.of(0, 1024, 2048, 3072, 7680, 15_360);

    private static final List<Integer> CURVE_BITS = List.of(0, 160, 224, 256, 384, 512);

    private static final int DIGITAL_SIGNATURE = 0;
    private static final int KEY_ENCIPHERMENT = 2;
    private static final int KEY_AGREEMENT = 4;

    private enum Peer {
        SERVER("1.3.6.1.5.5.7.3.1"),
        CLIENT("1.3.6.1.5.5.7.3.2");

        private final String purpose;

        Peer(String purpose) {
            this.purpose = purpose;
        }
    }

    private final List<X509Certificate> trusted = new ArrayList<>();
    private final int securityLevel;

    /** Reads the files and folders. */
    Authorities(List<Path> sources, int securityLevel) throws GeneralSecurityException {
        this.securityLevel = securityLevel;
        for (Path source : sources) {
            try {
                trusted.addAll(
                        Files.isDirectory(source)
                                ? PemFiles.linkedCertificates(source)
                                : PemFiles.certificates(source));
            } catch (IOException | GeneralSecurityException failure) {
                throw new GeneralSecurityException("Failed to configure CA certificate(s): " + failure, failure);
            }
        }
        if (trusted.isEmpty() && !sources.isEmpty()) {
            LoggerFactory.getLogger(Authorities.class)
                    .warn(
                            "No authority is trusted, because {} has no hash links. Run openssl rehash on it.",
                            sources.get(0));
        }
    }

    /** Follows the issuers of the first certificate as far as they are known. Trusted ones go before those given. */
    List<X509Certificate> chainOf(List<X509Certificate> given) {
        List<X509Certificate> chain = new ArrayList<>(given.subList(0, 1));
        while (chain.size() < MAX_CHAIN_LENGTH) {
            X509Certificate last = chain.get(chain.size() - 1);
            Optional<X509Certificate> issuer = isIssuer(last, last)
                    ? Optional.empty()
                    : issuerAmong(trusted, last).or(() -> issuerAmong(given, last));
            if (issuer.isEmpty() || chain.contains(issuer.get())) {
                break;
            }
            chain.add(issuer.get());
        }
        return chain;
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return trusted.toArray(X509Certificate[]::new);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] shown, String keyType) throws CertificateException {
        check(shown, Peer.CLIENT);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] shown, String keyType, Socket socket) throws CertificateException {
        check(shown, Peer.CLIENT);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] shown, String keyType, SSLEngine engine)
            throws CertificateException {
        check(shown, Peer.CLIENT);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] shown, String keyType) throws CertificateException {
        check(shown, Peer.SERVER);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] shown, String keyType, Socket socket) throws CertificateException {
        check(shown, Peer.SERVER);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] shown, String keyType, SSLEngine engine)
            throws CertificateException {
        check(shown, Peer.SERVER);
    }

    private void check(X509Certificate[] shown, Peer peer) throws CertificateException {
        List<X509Certificate> chain = chainOf(List.of(shown));
        X509Certificate root = chain.get(chain.size() - 1);
        if (!trusted.contains(root) || !isIssuer(root, root)) {
            throw new CertificateException("the chain does not lead to a trusted, self-signed authority");
        }
        try {
            var parameters = new PKIXParameters(Set.of(new TrustAnchor(root, null)));
            parameters.setRevocationEnabled(false);
            CertPathValidator.getInstance("PKIX")
                    .validate(CertificateFactory.getInstance("X.509").generateCertPath(chain), parameters);
        } catch (GeneralSecurityException failure) {
            throw new CertificateException(failure.getMessage(), failure);
        }
        for (X509Certificate link : chain) {
            List<String> purposes = link.getExtendedKeyUsage();
            require(purposes == null || purposes.contains(peer.purpose), link, "is meant for another purpose");
            require(isStrong(link.getPublicKey()), link, "has too small a key");
            require(
                    securityLevel == 0
                            || link.equals(root)
                            || !link.getSigAlgName().startsWith("SHA1"),
                    link,
                    "is signed with SHA-1");
        }
        boolean[] uses = shown[0].getKeyUsage();
        require(
                uses == null
                        || uses[DIGITAL_SIGNATURE]
                        || uses[KEY_AGREEMENT]
                        || (peer == Peer.SERVER && uses[KEY_ENCIPHERMENT]),
                shown[0],
                "has a key that is not meant for TLS");
    }

    private boolean isStrong(PublicKey key) {
        if (key instanceof RSAKey rsa) {
            return rsa.getModulus().bitLength() >= RSA_BITS.get(securityLevel);
        }
        return !(key instanceof ECKey curve)
                || curve.getParams().getOrder().bitLength() >= CURVE_BITS.get(securityLevel);
    }

    /** An authority that was renewed with the same key may be there twice. */
    private static Optional<X509Certificate> issuerAmong(List<X509Certificate> candidates, X509Certificate subject) {
        List<X509Certificate> issuers = candidates.stream()
                .filter(candidate -> isIssuer(candidate, subject))
                .toList();
        return issuers.stream()
                .filter(Authorities::isCurrent)
                .findFirst()
                .or(() -> issuers.stream().findFirst());
    }

    private static boolean isIssuer(X509Certificate issuer, X509Certificate subject) {
        if (!issuer.getSubjectX500Principal().equals(subject.getIssuerX500Principal())) {
            return false;
        }
        try {
            subject.verify(issuer.getPublicKey());
            return true;
        } catch (GeneralSecurityException anotherKey) {
            return false;
        }
    }

    private static boolean isCurrent(X509Certificate certificate) {
        try {
            certificate.checkValidity();
            return true;
        } catch (CertificateException outOfDate) {
            return false;
        }
    }

    private static void require(boolean condition, X509Certificate certificate, String complaint)
            throws CertificateException {
        if (!condition) {
            throw new CertificateException(
                    "the certificate of " + certificate.getSubjectX500Principal() + " " + complaint);
        }
    }
}
