package io.baton.platform.vertx;

import io.baton.protocol.Bytes;
import io.netty.buffer.ByteBuf;

/** The one array through which a loop's links hand over their input: parsing an array beats parsing a ByteBuf. */
final class ReadBuffer {
    private final byte[] array = new byte[64 * 1024];
    private final Bytes view = new Bytes();

    /** Consumes as much of the source as fits. */
    Bytes fillFrom(ByteBuf source) {
        int length = Math.min(source.readableBytes(), array.length);
        source.readBytes(array, 0, length);
        return view.point(array, 0, length);
    }
}
