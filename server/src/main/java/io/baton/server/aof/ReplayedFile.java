package io.baton.server.aof;

import io.baton.platform.Disk;
import io.baton.platform.OpenFile;
import io.baton.platform.disk.DiskErrors;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.server.persistence.DiskJobs;
import io.baton.store.codec.RdbException;
import io.baton.store.rdb.DumpMetadata;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One part of the append-only file, open for replay, with what to tell the operator if it is damaged. It blocks. */
final class ReplayedFile implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(ReplayedFile.class);
    private static final Set<String> DUMP_SIGNATURES = Set.of("REDIS", "VALKE");
    private static final int SIGNATURE_LENGTH = 5;
    private static final int BATCH_BYTES = 128 * 1024;

    /** A command, and where in the file it begins. */
    record Item(Request command, long offset) {}

    private final Disk disk;
    private final Path path;
    private final Path manifest;
    private final OpenFile content;
    private final long size;
    private final boolean beginsWithDump;
    private final HistoryNotes.Reader notes;
    private boolean hasBegun;
    private AofReader reader;

    ReplayedFile(Disk disk, Path path, Path manifest, HistoryNotes.Reader notes) throws IOException {
        this.notes = notes;
        this.disk = disk;
        this.path = path;
        this.manifest = manifest;
        try (InputStream start = disk.read(path)) {
            beginsWithDump = DUMP_SIGNATURES.contains(
                    Bytes.wrap(start.readNBytes(SIGNATURE_LENGTH)).toString());
            size = disk.sizeOrZero(path);
        } catch (IOException failure) {
            throw new AofException("Can't open the append-only file " + path + " that the manifest names: "
                    + DiskErrors.reason(failure) + ". Restore it, or the whole folder, from a backup");
        }
        content = disk.open(path, Disk.Access.READ);
        reader = new AofReader(stream(), 0, notes);
    }

    long size() {
        return size;
    }

    String mark() {
        return reader.mark();
    }

    boolean beginsWithDump() {
        return beginsWithDump;
    }

    InputStream stream() {
        return content.input();
    }

    void skipDump(long dumpBytes, DumpMetadata base) throws IOException {
        notes.onBase(base);
        content.seek(dumpBytes);
        reader = new AofReader(stream(), dumpBytes, notes);
        if (dumpBytes < size) {
            LOG.info("Reading the remaining AOF tail...");
        }
    }

    /** The next commands; none at the end. */
    List<Item> read(int maxCommands) throws IOException {
        if (!hasBegun) {
            hasBegun = true;
            notes.onNextFile();
        }
        List<Item> items = new ArrayList<>();
        long endOffset = reader.offset() + BATCH_BYTES;
        try {
            while (items.size() < maxCommands && reader.offset() < endOffset) {
                Request command = reader.next();
                if (command == null) {
                    break;
                }
                items.add(new Item(command, reader.commandOffset()));
            }
        } catch (AofException malformed) {
            throw new AofException("Bad file format reading the append only file " + place(reader.commandOffset())
                    + ": " + malformed.getMessage() + ". " + repairAdvice());
        }
        return items;
    }

    /** At the end: cuts off what is unfinished, if that is allowed. */
    void settleEnd(boolean isLast, boolean mayTruncate) throws IOException {
        if (!reader.isTruncated()) {
            return;
        }
        if (reader.isInTransaction()) {
            LOG.warn("Revert incomplete MULTI/EXEC transaction in AOF file {}", path.getFileName());
        }
        String problem = "Unexpected end of file reading the append only file " + place(reader.wholeBytes());
        if (!isLast) {
            throw new AofException(
                    problem
                            + ". Fatal error: the truncated file is not the last file. Restore the folder from a backup or a replica");
        }
        if (!mayTruncate) {
            throw new AofException(problem + ". " + repairAdvice() + ", or set aof-load-truncated to yes");
        }
        LOG.warn("!!! Warning: short read while loading the AOF file {}!!!", path.getFileName());
        LOG.warn("!!! Truncating the AOF {} at offset {} !!!", path.getFileName(), reader.wholeBytes());
        try (OpenFile writable = disk.open(path, Disk.Access.UPDATE)) {
            writable.truncate(reader.wholeBytes());
            writable.sync();
        }
        LOG.warn("AOF {} loaded anyway because aof-load-truncated is enabled", path.getFileName());
    }

    AofException unusable(Item item, String problem) {
        return new AofException(
                problem + " reading the append only file " + place(item.offset())
                        + ". Restore the folder from a backup or a replica, or have the server that wrote it rewrite it without that command");
    }

    AofException damagedDump(Throwable failure) {
        return new AofException(
                "Error reading the RDB base file " + path + ", AOF loading aborted: " + DiskJobs.describe(failure)
                        + (failure instanceof RdbException rdb && rdb.isUnsupported()
                                ? ". Remove that from the data with Redis, and rewrite the file"
                                : ". Restore the folder from a backup or a replica"));
    }

    String place(long offset) {
        return path + " at offset " + offset;
    }

    @Override
    public void close() throws IOException {
        content.close();
    }

    private String repairAdvice() {
        return "Make a backup of the folder, then cut off the rest with redis-check-aof --fix " + manifest;
    }
}
