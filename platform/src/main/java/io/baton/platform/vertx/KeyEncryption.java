package io.baton.platform.vertx;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/** Decrypts private keys as OpenSSL encrypts them. The JDK knows few of those ways, and only passwords in ASCII. */
final class KeyEncryption {
    private static final String PBES2 = "2a864886f70d01050d";
    private static final String PBKDF2 = "2a864886f70d01050c";
    private static final Map<String, String> DIGESTS = Map.of(
            "2a864886f70d0207",
            "SHA1",
            "2a864886f70d0208",
            "SHA224",
            "2a864886f70d0209",
            "SHA256",
            "2a864886f70d020a",
            "SHA384",
            "2a864886f70d020b",
            "SHA512");
    private static final int OLD_SALT_BYTES = 8;

    private enum BlockCipher {
        AES_128("AES-128-CBC", "608648016503040102", "AES", 16),
        AES_192("AES-192-CBC", "608648016503040116", "AES", 24),
        AES_256("AES-256-CBC", "60864801650304012a", "AES", 32),
        TRIPLE_DES("DES-EDE3-CBC", "2a864886f70d0307", "DESede", 24);

        private final String label;
        private final String identifier;
        private final String algorithm;
        private final int keyBytes;

        BlockCipher(String label, String identifier, String algorithm, int keyBytes) {
            this.label = label;
            this.identifier = identifier;
            this.algorithm = algorithm;
            this.keyBytes = keyBytes;
        }

        static BlockCipher of(String labelOrIdentifier) throws NoSuchAlgorithmException {
            return Stream.of(values())
                    .filter(cipher ->
                            cipher.label.equals(labelOrIdentifier) || cipher.identifier.equals(labelOrIdentifier))
                    .findFirst()
                    .orElseThrow(KeyEncryption::unknown);
        }

        byte[] decrypt(byte[] key, byte[] vector, byte[] encrypted) throws GeneralSecurityException {
            var cipher = Cipher.getInstance(algorithm + "/CBC/PKCS5Padding");
            cipher.init(
                    Cipher.DECRYPT_MODE, new SecretKeySpec(key, 0, keyBytes, algorithm), new IvParameterSpec(vector));
            return cipher.doFinal(encrypted);
        }
    }

    private KeyEncryption() {}

    /** For the block {@code ENCRYPTED PRIVATE KEY}. */
    static byte[] decryptPkcs8(byte[] encrypted, String password) throws IOException, GeneralSecurityException {
        Der whole = Der.parse(encrypted);
        if (!whole.get(0).get(0).hex().equals(PBES2)) {
            return decryptByJdk(new EncryptedPrivateKeyInfo(encrypted), password);
        }
        Der derivation = whole.get(0).get(1).get(0);
        Der encryption = whole.get(0).get(1).get(1);
        if (!derivation.get(0).hex().equals(PBKDF2)) {
            throw unknown();
        }
        Der parameters = derivation.get(1);
        Der last = parameters.get(parameters.elements().size() - 1);
        String digest = last.tag() == Der.SEQUENCE ? DIGESTS.get(last.get(0).hex()) : "SHA1";
        if (digest == null) {
            throw unknown();
        }
        BlockCipher cipher = BlockCipher.of(encryption.get(0).hex());
        var recipe = new PBEKeySpec(
                password.toCharArray(),
                parameters.get(0).bytes(),
                new BigInteger(parameters.get(1).bytes()).intValue(),
                Byte.SIZE * cipher.keyBytes);
        byte[] key = SecretKeyFactory.getInstance("PBKDF2WithHmac" + digest)
                .generateSecret(recipe)
                .getEncoded();
        return cipher.decrypt(key, encryption.get(1).bytes(), whole.get(1).bytes());
    }

    /** For a block with a {@code DEK-Info} header, which names the cipher and its initial vector. */
    static byte[] decryptOldKind(String cipherName, byte[] vector, byte[] encrypted, String password)
            throws GeneralSecurityException {
        BlockCipher cipher = BlockCipher.of(cipherName);
        var digest = MessageDigest.getInstance("MD5");
        var key = new ByteArrayOutputStream();
        for (byte[] part = {}; key.size() < cipher.keyBytes; key.writeBytes(part)) {
            digest.update(part);
            digest.update(password.getBytes(UTF_8));
            part = digest.digest(Arrays.copyOf(vector, OLD_SALT_BYTES));
        }
        return cipher.decrypt(key.toByteArray(), vector, encrypted);
    }

    private static byte[] decryptByJdk(EncryptedPrivateKeyInfo encrypted, String password)
            throws GeneralSecurityException {
        String algorithm = encrypted.getAlgName();
        var cipher = Cipher.getInstance(algorithm);
        cipher.init(
                Cipher.DECRYPT_MODE,
                SecretKeyFactory.getInstance(algorithm).generateSecret(new PBEKeySpec(password.toCharArray())),
                encrypted.getAlgParameters());
        return cipher.doFinal(encrypted.getEncryptedData());
    }

    private static NoSuchAlgorithmException unknown() {
        return new NoSuchAlgorithmException(
                "its encryption is of an unknown kind; convert it with openssl pkcs8 -topk8");
    }
}
