package io.baton.platform.sim;

import io.baton.platform.Disk;
import io.baton.platform.OpenFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.ReadableByteChannel;
import java.util.Arrays;

/** An open file on a simulated disk. */
final class SimulatedFile implements OpenFile, ReadableByteChannel {
    private final SimulatedDisk disk;
    private final SimulatedDisk.Inode inode;
    private final Disk.Access access;
    private int position;
    private boolean open = true;

    SimulatedFile(SimulatedDisk disk, SimulatedDisk.Inode inode, Disk.Access access) {
        this.disk = disk;
        this.inode = inode;
        this.access = access;
    }

    @Override
    public int read(ByteBuffer target) throws IOException {
        requireOpen();
        if (access != Disk.Access.READ) {
            throw new NonReadableChannelException();
        }
        if (position >= inode.size) {
            return -1;
        }
        int count = Math.min(target.remaining(), inode.size - position);
        target.put(inode.bytes, position, count);
        position += count;
        return count;
    }

    @Override
    public InputStream input() {
        return Channels.newInputStream(this);
    }

    @Override
    public void write(ByteBuffer source) throws IOException {
        requireWritable();
        int start = access == Disk.Access.APPEND ? inode.size : position;
        boolean fails = disk.isFull() && source.hasRemaining() && start + source.remaining() > inode.size;
        position = Math.addExact(start, fails ? source.remaining() / 2 : source.remaining());
        if (position > inode.bytes.length) {
            inode.bytes = Arrays.copyOf(inode.bytes, Math.max(position, 2 * inode.bytes.length));
        }
        // A gap reads as zeros, whatever was there before the file was cut.
        Arrays.fill(inode.bytes, Math.min(inode.size, start), start, (byte) 0);
        source.get(inode.bytes, start, position - start);
        inode.size = Math.max(inode.size, position);
        if (fails) {
            throw new IOException("No space left on device");
        }
    }

    @Override
    public void seek(long newPosition) throws IOException {
        requireOpen();
        position = Math.toIntExact(newPosition);
    }

    @Override
    public long size() throws IOException {
        requireOpen();
        return inode.size;
    }

    @Override
    public void truncate(long size) throws IOException {
        requireWritable();
        inode.size = (int) Math.min(inode.size, size);
        position = (int) Math.min(position, size);
    }

    @Override
    public void syncContent() throws IOException {
        requireOpen();
        disk.requireLiveUser();
        inode.sync();
    }

    @Override
    public void sync() throws IOException {
        syncContent();
    }

    @Override
    public boolean isOpen() {
        return open;
    }

    @Override
    public void close() {
        open = false;
    }

    private void requireWritable() throws IOException {
        requireOpen();
        disk.requireLiveUser();
        if (access == Disk.Access.READ) {
            throw new NonWritableChannelException();
        }
    }

    private void requireOpen() throws ClosedChannelException {
        if (!open) {
            throw new ClosedChannelException();
        }
    }
}
