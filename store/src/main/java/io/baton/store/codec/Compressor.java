package io.baton.store.codec;

import com.ning.compress.lzf.ChunkEncoder;
import com.ning.compress.lzf.LZFChunk;
import com.ning.compress.lzf.util.ChunkEncoderFactory;
import org.jspecify.annotations.Nullable;

/** Compresses strings with LZF. */
public final class Compressor {
    private static final double WORTHWHILE_RATIO = 0.99;

    private @Nullable ChunkEncoder lzf;
    private byte[] compressed = {};

    byte[] result() {
        return compressed;
    }

    /** Returns the length of the {@link #result}, or the string's own if it does not compress. The library frames blocks of 64 KB. Without their frames, they join into the one block that Redis expects. */
    int compress(byte[] source, int offset, int length) {
        if (lzf == null) {
            lzf = ChunkEncoderFactory.safeNonAllocatingInstance(LZFChunk.MAX_CHUNK_LEN);
        }
        if (compressed.length < length + length / 16L + 64 || compressed.length / 4 > Math.max(length, 1 << 20)) {
            compressed = new byte[(int) Math.min(Integer.MAX_VALUE - 8, length + length / 8L + 1024)];
        }
        int end = 0;
        int done = 0;
        while (done < length) {
            // Equal blocks, because the library does not try a very short one.
            int block = (length - done) / ((length - done - 1) / LZFChunk.MAX_CHUNK_LEN + 1);
            int framedEnd =
                    lzf.appendEncodedIfCompresses(source, WORTHWHILE_RATIO, offset + done, block, compressed, end);
            if (framedEnd < 0) {
                return length;
            }
            int payload = framedEnd - end - LZFChunk.HEADER_LEN_COMPRESSED;
            System.arraycopy(compressed, end + LZFChunk.HEADER_LEN_COMPRESSED, compressed, end, payload);
            end += payload;
            done += block;
        }
        return end;
    }
}
