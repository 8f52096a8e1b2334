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
import java.security.spec.InvalidKeySpecException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;
import org.slf4j.LoggerFactory;

/**
 * Decides whom to trust as OpenSSL does. A chain must end in a self-signed authority, and that is checked
 * too. The JDK would stop at any certificate that it was given, and take it on trust.
 */
final class Authorities extends X509ExtendedTrustManager {
    private static final int MAX_CHAIN_LENGTH = 16;

    /** The least strength of keys and signatures at each of OpenSSL's security levels. */
    private static final List<Integer> RSA_BITS = List.of(0, 1024, 2048, 3072, 7680, 15_360);

    private static final List<Integer> CURVE_BITS = List.of(0, 160, 224, 256, 384, 512);

    private static final int DIGITAL_SIGNATURE = 0;
    private static final int KEY_ENCIPHERMENT = 2;
    private static final int KEY_AGREEMENT = 4;
    private static final int CERTIFICATE_SIGNING = 5;

    private static final String BASIC_CONSTRAINTS = "2.5.29.19";
    private static final String NAME_CONSTRAINTS = "2.5.29.30";

    /** Netscape's forerunner of the extended key usage, which Redis's own script for certificates still sets. */
    private static final String NETSCAPE_TYPE = "2.16.840.1.113730.1.1";

    private static final int NETSCAPE_AUTHORITY = 0x04;

    private enum Peer {
        SERVER("1.3.6.1.5.5.7.3.1", 0x40),
        CLIENT("1.3.6.1.5.5.7.3.2", 0x80);

        private final String purpose;
        private final int netscapeType;

        Peer(String purpose, int netscapeType) {
            this.purpose = purpose;
            this.netscapeType = netscapeType;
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
        checkRoot(root, chain.subList(0, chain.size() - 1));
        // The JDK applies name constraints only to what follows them on the path.
        List<X509Certificate> path =
                root.getExtensionValue(NAME_CONSTRAINTS) != null ? chain : chain.subList(0, chain.size() - 1);
        try {
            var parameters = new PKIXParameters(Set.of(new TrustAnchor(root, null)));
            parameters.setRevocationEnabled(false);
            CertPathValidator.getInstance("PKIX")
                    .validate(CertificateFactory.getInstance("X.509").generateCertPath(path), parameters);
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
        int type = netscapeType(shown[0]).orElse(peer.netscapeType);
        require((type & peer.netscapeType) != 0, shown[0], "is meant for another purpose");
        boolean[] uses = shown[0].getKeyUsage();
        require(
                uses == null
                        || uses[DIGITAL_SIGNATURE]
                        || uses[KEY_AGREEMENT]
                        || (peer == Peer.SERVER && uses[KEY_ENCIPHERMENT]),
                shown[0],
                "has a key that is not meant for TLS");
    }

    /** OpenSSL asks less of a root than of other authorities: any signature will do, and so will old marks of one. */
    private static void checkRoot(X509Certificate root, List<X509Certificate> below) throws CertificateException {
        root.checkValidity();
        require(!root.hasUnsupportedCriticalExtension(), root, "has a critical extension that is unknown");
        if (below.isEmpty()) {
            return;
        }
        boolean[] uses = root.getKeyUsage();
        require(uses == null || uses[CERTIFICATE_SIGNING], root, "has a key that is not meant for certificates");
        if (root.getExtensionValue(BASIC_CONSTRAINTS) == null) {
            boolean isMarked = uses != null || (netscapeType(root).orElse(0) & NETSCAPE_AUTHORITY) != 0;
            require(isMarked || root.getVersion() == 1, root, "is not an authority's");
            return;
        }
        long intermediates = below.stream()
                .skip(1)
                .filter(link -> !link.getSubjectX500Principal().equals(link.getIssuerX500Principal()))
                .count();
        require(intermediates <= root.getBasicConstraints(), root, "does not allow so long a chain");
    }

    /** The first eight bits of the extension, if the certificate has it. */
    private static OptionalInt netscapeType(X509Certificate certificate) throws CertificateException {
        byte[] extension = certificate.getExtensionValue(NETSCAPE_TYPE);
        if (extension == null) {
            return OptionalInt.empty();
        }
        try {
            // A string of bits begins with the number of those that are unused.
            byte[] bits = Der.parse(extension).get(0).bytes();
            return OptionalInt.of(bits.length > 1 ? bits[1] & 0xFF : 0);
        } catch (InvalidKeySpecException malformed) {
            throw new CertificateException("a certificate's Netscape type is damaged", malformed);
        }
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
