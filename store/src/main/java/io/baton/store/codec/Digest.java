package io.baton.store.codec;

import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** Redis's fingerprint of data: SHA-1 sums, chained where order matters and combined by XOR where it does not. */
public final class Digest {
    private static final int BYTES = 20;

    private final MessageDigest sha1;
    private final byte[] state = new byte[BYTES];

    private Digest(MessageDigest sha1) {
        this.sha1 = sha1;
    }

    public static Digest create() {
        try {
            return new Digest(MessageDigest.getInstance("SHA-1"));
        } catch (NoSuchAlgorithmException impossible) {
            throw new AssertionError("every Java has SHA-1", impossible);
        }
    }

    /** An empty digest for a part, whose {@link #bytes} are then added to this one. */
    public Digest newPart() {
        return new Digest(sha1);
    }

    /** Adds data whose place in the order does not matter. */
    public Digest combine(Bytes data) {
        sha1.update(data.asBuffer());
        byte[] sum = sha1.digest();
        for (int i = 0; i < BYTES; i++) {
            state[i] ^= sum[i];
        }
        return this;
    }

    /** Adds data whose place in the order matters. */
    public Digest chain(Bytes data) {
        combine(data);
        System.arraycopy(sha1.digest(state), 0, state, 0, BYTES);
        return this;
    }

    public Digest chain(int number) {
        return chain(
                Bytes.wrap(ByteBuffer.allocate(Integer.BYTES).putInt(number).array()));
    }

    public Bytes bytes() {
        return Bytes.wrap(state);
    }

    @Override
    public String toString() {
        return HexFormat.of().formatHex(state);
    }
}
