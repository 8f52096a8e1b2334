package io.baton.platform;

import io.baton.protocol.MemoryBlock;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The open files and native memory that a node holds. A process leaves these to the system when it exits. A node
 * inside another program has to give them back.
 */
public final class NodeResources implements MemoryBlock.Allocator {
    private final Set<Runnable> releases = Collections.synchronizedSet(new LinkedHashSet<>());

    /** Notes how to give something back. An owner that gives it back sooner cancels this. */
    public Cancellable add(Runnable release) {
        releases.add(release);
        return () -> releases.remove(release);
    }

    /** A block off the heap, which goes with the node unless its owner has freed it. */
    @Override
    public MemoryBlock allocate(int bytes) {
        var block = new OffHeapBlock(bytes);
        Cancellable noted = add(block::free);
        return new MemoryBlock() {
            @Override
            public ByteBuffer buffer() {
                return block.buffer();
            }

            @Override
            public void free() {
                noted.cancel();
                block.free();
            }
        };
    }

    /** Gives everything back, newest first. The loop and the workers must have ended. */
    public void release() {
        List<Runnable> newestFirst = new ArrayList<>(releases);
        releases.clear();
        Collections.reverse(newestFirst);
        newestFirst.forEach(Runnable::run);
    }
}
