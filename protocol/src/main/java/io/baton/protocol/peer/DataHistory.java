package io.baton.protocol.peer;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where some data came from and how far it has come. It is stored with the data, and tells any two servers which
 * writes they share.
 *
 * @param offset how many bytes of the replication stream the data has passed
 * @param lastWriteOffset where the last command ended that changed data; pings and messages do not
 * @param database the one that the stream has selected, or {@link #INEXACT} or {@link #BEYOND}
 */
public record DataHistory(Lineage lineage, long offset, long lastWriteOffset, int database) {
    /** In place of the database: the data is not what the stream made it, so the stream cannot be resumed there. */
    public static final int INEXACT = -1;
    /** The same, for data that has all up to the offset and at least one write more, as a torn file has. */
    public static final int BEYOND = -2;

    /** The length of the write by which a master accounts for all that inexact data holds past its offset. */
    public static final int UNPLACED_WRITE_BYTES = 1;

    /** The shared offset of two histories that have nothing in common. */
    public static final long UNRELATED = -1;

    private static final String VERSION = "1";
    private static final String ID = "\\p{Alnum}{40}";
    private static final Pattern TIMELINE = Pattern.compile("(" + ID + "):(\\d{1,18}):(\\d{1,18})");
    private static final Pattern WHOLE = Pattern.compile(VERSION + "/(" + ID
            + ")?/(\\d{1,19}):(\\d{1,18}):(unknown|claimed|confirmed)/(-[12]|\\d{1,9})(\\+?)/([\\p{Alnum}:,]{1,900})");

    /** A place that is known by Redis's replication id and offset alone, so that any byte may have been a write. */
    public static DataHistory at(String id, long offset, int database) {
        return new DataHistory(Lineage.beginningWith(id, Mandate.UNKNOWN), offset, offset, database);
    }

    /** What Redis's fields of {@code INFO} tell. */
    static DataHistory of(HistoryReport report) {
        List<Lineage.Timeline> ancestors = report.previousId().isEmpty() || report.forkOffset() < 0
                ? List.of()
                : List.of(new Lineage.Timeline(report.previousId(), report.forkOffset(), report.forkOffset()));
        return new DataHistory(
                new Lineage("", Mandate.UNKNOWN, ancestors, report.id(), false), report.offset(), report.offset(), 0);
    }

    /** Reads what {@link #encode} wrote. Returns null for any other text, that of a later version too. */
    public static @Nullable DataHistory parse(String text) {
        Matcher whole = WHOLE.matcher(text);
        if (!whole.matches()) {
            return null;
        }
        List<Lineage.Timeline> timelines = new ArrayList<>();
        for (String part : whole.group(7).split(",", -1)) {
            Matcher timeline = TIMELINE.matcher(part);
            if (!timeline.matches()) {
                return null;
            }
            timelines.add(new Lineage.Timeline(
                    timeline.group(1), Long.parseLong(timeline.group(2)), Long.parseLong(timeline.group(3))));
        }
        long epoch = Decimal.parse(Bytes.of(whole.group(2)));
        if (!Epochs.isValid(epoch)) {
            return null;
        }
        var mandate = new Mandate(
                epoch,
                Long.parseLong(whole.group(3)),
                Mandate.Basis.valueOf(whole.group(4).toUpperCase(Locale.ROOT)));
        Lineage.Timeline present = timelines.remove(timelines.size() - 1);
        var lineage = new Lineage(
                Objects.requireNonNullElse(whole.group(1), ""),
                mandate,
                timelines,
                present.id(),
                !whole.group(6).isEmpty());
        return new DataHistory(
                lineage, present.endOffset(), present.lastWriteOffset(), Integer.parseInt(whole.group(5)));
    }

    /** One word: {@code version/group/epoch:millis:basis/database/id:end:lastWrite,...}, with the oldest id first. */
    public String encode() {
        var text =
                new StringBuilder(VERSION).append('/').append(lineage.groupId()).append('/');
        text.append(mandate().epoch())
                .append(':')
                .append(mandate().unixMillis())
                .append(':');
        text.append(mandate().basis().name().toLowerCase(Locale.ROOT))
                .append('/')
                .append(database)
                .append(lineage.isAltered() ? "+" : "");
        char separator = '/';
        for (Lineage.Timeline timeline : timelines()) {
            text.append(separator).append(timeline.id()).append(':').append(timeline.endOffset());
            text.append(':').append(timeline.lastWriteOffset());
            separator = ',';
        }
        return text.toString();
    }

    public String id() {
        return lineage.id();
    }

    public Mandate mandate() {
        return lineage.mandate();
    }

    public boolean isExact() {
        return database >= 0;
    }

    /** The same place, for data that holds more than it says. */
    public DataHistory asBeyond() {
        return new DataHistory(lineage, offset, lastWriteOffset, database == INEXACT ? INEXACT : BEYOND);
    }

    /** The same place, for data that may hold anything. */
    public DataHistory asInexact() {
        return new DataHistory(lineage, offset, lastWriteOffset, INEXACT);
    }

    /** Up to which offset both have had the same stream, or {@link #UNRELATED}. */
    public long sharedOffset(DataHistory other) {
        long shared = UNRELATED;
        List<Lineage.Timeline> others = other.timelines();
        for (Lineage.Timeline own : timelines()) {
            for (Lineage.Timeline theirs : others) {
                if (!own.id().isEmpty() && own.id().equals(theirs.id())) {
                    shared = Math.min(own.endOffset(), theirs.endOffset());
                }
            }
        }
        return shared;
    }

    /** Whether the other is of this group, and has gone so far since this offset that it has forgotten those ids. */
    boolean isForgottenBy(DataHistory other) {
        List<Lineage.Timeline> remembered = other.lineage.ancestors();
        return remembered.size() >= Lineage.MAX_ANCESTORS - 1
                && !lineage.groupId().isEmpty()
                && lineage.groupId().equals(other.lineage.groupId())
                && !mandate().isAfter(other.mandate())
                && lastWriteOffset <= remembered.get(0).endOffset();
    }

    /** How many bytes of the stream lie between this offset and the last write; zero if no write follows it. */
    public long writtenAfter(long sharedOffset) {
        return Math.max(0, lastWriteOffset - sharedOffset);
    }

    /** All of them, oldest first. */
    public List<Lineage.Timeline> timelines() {
        List<Lineage.Timeline> all = new ArrayList<>(lineage.ancestors());
        all.add(new Lineage.Timeline(id(), offset, lastWriteOffset));
        return all;
    }
}
