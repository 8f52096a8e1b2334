package io.baton.platform.vertx;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.platform.TlsSettings;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509KeyManager;

/** Reads certificates and keys as OpenSSL writes them. */
final class PemFiles {
    private static final Pattern CERTIFICATE = block("CERTIFICATE");
    private static final Pattern ENCRYPTED_KEY = block("ENCRYPTED PRIVATE KEY");

    private PemFiles() {}

    static KeyManager[] keys(Vertx vertx, TlsSettings.KeyFiles files) throws GeneralSecurityException {
        try {
            KeyManager[] keys = new PemKeyCertOptions()
                    .setCertValue(Buffer.buffer(read(files.certificate())))
                    .setKeyValue(Buffer.buffer(decrypted(read(files.key()), files.password())))
                    .getKeyManagerFactory(vertx)
                    .getKeyManagers();
            requireMatchingKey((X509KeyManager) keys[0]);
            return keys;
        } catch (Exception failure) { // Vert.x declares nothing narrower.
            throw new GeneralSecurityException(
                    "Failed to load certificate " + files.certificate() + " with private key " + files.key() + ": "
                            + failure,
                    failure);
        }
    }

    static TrustManager[] trust(List<Path> authorities) throws IOException, GeneralSecurityException {
        var store = KeyStore.getInstance(KeyStore.getDefaultType());
        store.load(null, null);
        for (Path authority : authorities) {
            List<Certificate> found = certificatesIn(authority);
            if (found.isEmpty()) {
                throw new GeneralSecurityException("Failed to configure CA certificate(s): none in " + authority);
            }
            for (Certificate certificate : found) {
                store.setCertificateEntry(Integer.toString(store.size()), certificate);
            }
        }
        var factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init(store);
        return factory.getTrustManagers();
    }

    private static List<Certificate> certificatesIn(Path fileOrFolder) throws IOException, GeneralSecurityException {
        List<Certificate> found = new ArrayList<>();
        try (Stream<Path> files =
                Files.isDirectory(fileOrFolder) ? Files.list(fileOrFolder) : Stream.of(fileOrFolder)) {
            for (Path file :
                    files.filter(Files::isRegularFile).filter(Files::isReadable).toList()) {
                Matcher blocks = CERTIFICATE.matcher(read(file));
                while (blocks.find()) {
                    found.add(CertificateFactory.getInstance("X.509")
                            .generateCertificate(new ByteArrayInputStream(content(blocks))));
                }
            }
        }
        return found;
    }

    private static String decrypted(String pem, String password) throws IOException, GeneralSecurityException {
        if (pem.contains("Proc-Type: 4,ENCRYPTED")) {
            throw new GeneralSecurityException(
                    "its encryption is OpenSSL's old kind; convert it with openssl pkcs8 -topk8");
        }
        Matcher block = ENCRYPTED_KEY.matcher(pem);
        if (!block.find()) {
            return pem;
        }
        var encrypted = new EncryptedPrivateKeyInfo(content(block));
        // Under PBES2, only the parameters name the algorithm.
        String algorithm = encrypted.getAlgName().startsWith("PBEWith")
                ? encrypted.getAlgName()
                : String.valueOf(encrypted.getAlgParameters());
        var cipher = Cipher.getInstance(algorithm);
        cipher.init(
                Cipher.DECRYPT_MODE,
                SecretKeyFactory.getInstance(algorithm).generateSecret(new PBEKeySpec(password.toCharArray())),
                encrypted.getAlgParameters());
        return "-----BEGIN PRIVATE KEY-----\n"
                + Base64.getEncoder()
                        .encodeToString(encrypted.getKeySpec(cipher).getEncoded())
                + "\n-----END PRIVATE KEY-----\n";
    }

    /** A key from another pair would load, and then fail every handshake. */
    private static void requireMatchingKey(X509KeyManager keys) throws GeneralSecurityException {
        String rsaAlias = keys.chooseServerAlias("RSA", null, null);
        String alias = rsaAlias != null ? rsaAlias : keys.chooseServerAlias("EC", null, null);
        PrivateKey key = keys.getPrivateKey(alias);
        var signature = Signature.getInstance(rsaAlias != null ? "SHA256withRSA" : "SHA256withECDSA");
        signature.initSign(key);
        byte[] signed = signature.sign();
        signature.initVerify(keys.getCertificateChain(alias)[0].getPublicKey());
        if (!signature.verify(signed)) {
            throw new GeneralSecurityException("the key does not belong to the certificate");
        }
    }

    private static String read(Path file) throws IOException {
        return Files.readString(file, ISO_8859_1);
    }

    private static Pattern block(String label) {
        return Pattern.compile("-----BEGIN " + label + "-----([^-]*)-----END");
    }

    private static byte[] content(Matcher block) {
        return Base64.getMimeDecoder().decode(block.group(1));
    }
}
