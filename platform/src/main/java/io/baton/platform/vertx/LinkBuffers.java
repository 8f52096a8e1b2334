package io.baton.platform.vertx;

import io.baton.protocol.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.util.ArrayList;
import java.util.List;

/** The buffers that a loop's links share. */
final class LinkBuffers {
    /** The least that the C allocator returns to the system when it is freed. */
    private static final int LARGE_BYTES = 128 * 1024;

    private static final int MAX_KEPT_LARGE = 16;

    /** All input is handed over in this one array: parsing an array beats parsing a ByteBuf. */
    private final byte[] array = new byte[64 * 1024];

    private final Bytes view = new Bytes();
    /** This list holds one reference to each. One that has no other is free. */
    private final List<ByteBuf> keptLarge = new ArrayList<>();

    /** Consumes as much of the source as fits. */
    Bytes fillFrom(ByteBuf source) {
        int length = Math.min(source.readableBytes(), array.length);
        source.readBytes(array, 0, length);
        return view.point(array, 0, length);
    }

    /** A buffer for long output. It is not from Netty's pool, which keeps for good what slow readers once held. */
    ByteBuf takeLarge() {
        for (int i = 0; i < keptLarge.size(); i++) {
            if (keptLarge.get(i).refCnt() == 1) {
                return keptLarge.get(i).clear().retain();
            }
        }
        ByteBuf fresh = UnpooledByteBufAllocator.DEFAULT.directBuffer(LARGE_BYTES, LARGE_BYTES);
        if (keptLarge.size() < MAX_KEPT_LARGE) {
            keptLarge.add(fresh.retain());
        }
        return fresh;
    }

    void free() {
        keptLarge.forEach(ByteBuf::release);
        keptLarge.clear();
    }
}
