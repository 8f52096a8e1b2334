package io.baton.platform;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** A file that a {@link Disk} has opened, with a position in it. A crash may lose whatever was not synced. */
public interface OpenFile extends Closeable {
    /** Returns how many bytes it read, or -1 at the end. */
    int read(ByteBuffer target) throws IOException;

    /** An unbuffered stream from the position on. Closing it closes the file. */
    InputStream input();

    /** Writes all that remains. After a failure, the buffer's position tells how much was written. */
    void write(ByteBuffer source) throws IOException;

    void seek(long position) throws IOException;

    long size() throws IOException;

    /** Cuts off what lies past the size. */
    void truncate(long size) throws IOException;

    /** Makes the content durable, as fdatasync does. It may run beside a write on another thread. */
    void syncContent() throws IOException;

    /** Makes the content and all that describes the file durable, as fsync does. */
    void sync() throws IOException;
}
