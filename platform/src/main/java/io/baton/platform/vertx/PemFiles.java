package io.baton.platform.vertx;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.protocol.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads certificates and keys as OpenSSL does. */
final class PemFiles {
    /** A block begins a line, or follows another block or a byte order mark. So one that is commented out is none. */
    private static final String BEGIN = "(?m)(?:^|-----)(?:\\xEF\\xBB\\xBF)?-----BEGIN ";

    private static final Pattern CERTIFICATE = Pattern.compile(BEGIN + "(?:X509 )?CERTIFICATE-----([^-#]*)-----END");
    private static final Pattern KEY = Pattern.compile(
            BEGIN + "(?<kind>[A-Z]+ )?PRIVATE KEY-----\\s*"
                    + "(?:Proc-Type: 4,ENCRYPTED\\s*DEK-Info: (?<cipher>[\\w-]+),(?<vector>\\p{XDigit}+))?(?<body>[^-]*)-----END");

    /** The names that {@code openssl rehash} gives. An authority is retired by removing its link. */
    private static final Pattern HASH_LINK = Pattern.compile("[0-9a-f]{8}\\.\\d+");

    private PemFiles() {}

    /** The file must hold at least one. */
    static List<X509Certificate> certificates(Path file) throws IOException, GeneralSecurityException {
        List<X509Certificate> found = new ArrayList<>();
        for (Matcher blocks = CERTIFICATE.matcher(Files.readString(file, ISO_8859_1)); blocks.find(); ) {
            var encoded = new ByteArrayInputStream(Base64.getMimeDecoder().decode(blocks.group(1)));
            found.add((X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(encoded));
        }
        if (found.isEmpty()) {
            throw new GeneralSecurityException("there is no certificate in " + file);
        }
        return found;
    }

    /** The certificates that the folder holds under hash links. */
    static List<X509Certificate> linkedCertificates(Path folder) throws IOException, GeneralSecurityException {
        List<X509Certificate> found = new ArrayList<>();
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.sorted().toList()) {
                if (HASH_LINK.matcher(file.getFileName().toString()).matches() && Files.isReadable(file)) {
                    found.addAll(certificates(file));
                }
            }
        }
        return found;
    }

    /** Reads a key of the same algorithm as the public one. */
    static PrivateKey key(Path file, String password, PublicKey counterpart)
            throws IOException, GeneralSecurityException {
        Matcher block = KEY.matcher(Files.readString(file, ISO_8859_1));
        if (!block.find()) {
            throw new GeneralSecurityException("there is no private key in " + file);
        }
        byte[] key = Base64.getMimeDecoder().decode(block.group("body"));
        if (block.group("cipher") != null) {
            key = KeyEncryption.decryptOldKind(
                    block.group("cipher"), HexFormat.of().parseHex(block.group("vector")), key, password);
        }
        if ("ENCRYPTED ".equals(block.group("kind"))) {
            key = KeyEncryption.decryptPkcs8(key, password);
        } else if (block.group("kind") != null) {
            // PKCS #8 is the algorithm's own format behind a version and the algorithm's identifier.
            key = Der.sequenceOf(
                            new Der(Der.INTEGER, Bytes.wrap(new byte[1])),
                            Der.parse(counterpart.getEncoded()).get(0),
                            new Der(Der.OCTET_STRING, Bytes.wrap(key)))
                    .encoded();
        }
        return KeyFactory.getInstance(counterpart.getAlgorithm()).generatePrivate(new PKCS8EncodedKeySpec(key));
    }
}
