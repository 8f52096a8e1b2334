package io.baton.server.command;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.Prefetch;
import io.baton.store.number.Doubles;
import io.baton.store.type.Values;
import io.baton.store.value.CollectionValue;
import java.util.List;
import java.util.function.Supplier;

/** One command being run: its arguments, its client, its database, and where its reply and effects go. */
public final class Call {
    private static final String NOT_AN_INTEGER = "value is not an integer or out of range";

    private final CallContext context;
    private final Keyspace keyspace;
    private final Values values;
    private final boolean nested;
    private final byte[] digits = new byte[Decimal.MAX_LENGTH];
    private final Bytes spelled = new Bytes();
    private Client client;
    private CommandTable.Row row;
    private Request request;
    private RespWriter reply;
    private int flags;
    private boolean replicatesItself;
    private long durationNanos;
    private long queuedBefore;

    Call(CallContext context, boolean nested, Client client, CommandTable.Row row, Request request) {
        this.context = context;
        this.keyspace = context.keyspace();
        this.values = context.values();
        this.nested = nested;
        this.client = client;
        this.row = row;
        this.request = request;
        this.reply = client.reply();
    }

    /** Calls are reused, so that a command allocates nothing. */
    Call reuse(Client newClient, CommandTable.Row newRow, Request newRequest, RespWriter newReply) {
        client = newClient;
        row = newRow;
        request = newRequest;
        reply = newReply;
        flags = newRow.command().flags();
        replicatesItself = false;
        queuedBefore = newReply.queuedBytes();
        return this;
    }

    public Client client() {
        return client;
    }

    public Command command() {
        return row.command();
    }

    public CommandTable.Row row() {
        return row;
    }

    /** The command's flag; for {@code EXEC}, what the queued commands add up to. */
    public boolean has(CommandFlag flag) {
        return (flags & flag.bit()) != 0;
    }

    /** For a {@link CallInterceptor}, which may know more of the call than its command's declaration does. */
    public void set(CommandFlag flag, boolean on) {
        flags = on ? flags | flag.bit() : flags & ~flag.bit();
    }

    /** The {@linkplain CommandFlag#bit bits} of its flags. */
    public int flags() {
        return flags;
    }

    public void setFlags(int bits) {
        flags = bits;
    }

    /** Whether it runs within a transaction or a script. */
    public boolean isNested() {
        return nested;
    }

    /** If not, a blocking command answers at once, as if it had timed out. */
    public boolean mayBlock() {
        return !nested && !client.is(ClientFlag.REPLAYS);
    }

    /** Borrowed, like its arguments. */
    public Request request() {
        return request;
    }

    /** The number of words, the command's name included. */
    public int size() {
        return request.size();
    }

    public Bytes argument(int index) {
        return request.get(index);
    }

    /** Whether there is such an argument and it is this keyword. */
    public boolean is(int index, String keyword) {
        return index < size() && argument(index).is(keyword);
    }

    public String text(int index) {
        return argument(index).toString();
    }

    public long integer(int index) {
        return integer(index, NOT_AN_INTEGER);
    }

    public long integer(int index, String error) {
        long value = Decimal.parse(argument(index));
        if (value == Decimal.INVALID && !Decimal.isInteger(argument(index))) {
            throw CommandException.error(error);
        }
        return value;
    }

    public long integer(int index, long min, long max) {
        long value = integer(index);
        if (value < min || value > max) {
            throw CommandException.error("value is out of range, value must between " + min + " and " + max);
        }
        return value;
    }

    /** One error serves for a word that is no integer and for one that is out of range. */
    public long integer(int index, long min, long max, String error) {
        long value = integer(index, error);
        if (value < min || value > max) {
            throw CommandException.error(error);
        }
        return value;
    }

    /** An integer that is not negative. */
    public long count(int index) {
        return integer(index, 0, Long.MAX_VALUE, "value is out of range, must be positive");
    }

    public double floating(int index) {
        return floating(index, "value is not a valid float");
    }

    public double floating(int index, String error) {
        double value = Doubles.parse(argument(index));
        if (Double.isNaN(value)) {
            throw CommandException.error(error);
        }
        return value;
    }

    /** The number's digits, borrowed until this is called again. */
    public Bytes spell(long number) {
        return spelled.point(digits, 0, Decimal.format(number, digits, 0));
    }

    public RespWriter reply() {
        return reply;
    }

    public void replyWith(double value) {
        reply.floating(compatibility().spell(value));
    }

    public Compatibility compatibility() {
        return context.compatibility();
    }

    /** Writes an error as the reply, or as part of it. Throwing {@link CommandException} is the usual way. */
    public void fail(String error) {
        row.statistics().failed++;
        context.errors().write(client, reply, error);
    }

    /** Like {@link #fail}, for a call that is refused before it has run. */
    public void reject(String error) {
        row.statistics().rejected++;
        context.errors().write(client, reply, error);
    }

    /** Like {@link #fail}, for an error that was counted when a nested command met it. */
    public void passOn(String error) {
        row.statistics().failed++;
        reply.error(error);
    }

    /** For a loop over keys, which stand at every {@code step} words from word 1: fetches the coming ones ahead. */
    public Bytes keyOfMany(int index, int step) {
        if ((index - 1) % (step * Prefetch.MAX_KEYS) == 0) {
            Prefetch keys = database().prefetch();
            for (int i = index; i < Math.min(size(), index + step * Prefetch.MAX_KEYS); i += step) {
                keys.accept(argument(i));
            }
            keys.fetch();
        }
        return argument(index);
    }

    public Keyspace keyspace() {
        return keyspace;
    }

    /** The client's database. */
    public Database database() {
        return keyspace.database(client.database());
    }

    /** The client's database, by type. */
    public Values values() {
        return values.in(database());
    }

    /** Unix time, which stands still for the length of a command or transaction. */
    public long nowMillis() {
        return keyspace.nowMillis();
    }

    /** Publishes a keyspace event about a key in the client's database. */
    public void notify(EventClass eventClass, String event, Bytes key) {
        notify(eventClass, event, database(), key);
    }

    public void notify(EventClass eventClass, String event, Database database, Bytes key) {
        context.keyEvents().publish(eventClass, event, database.number(), key);
    }

    /** The same for fields of the hash that the first argument names. They are listed only if somebody listens. */
    public void notifyOfFields(String event, Supplier<List<Bytes>> fields) {
        context.keyEvents().publishFields(event, client.database(), argument(1), fields);
    }

    /** To call before a field gets an expiry time. Throws if a replica would not keep it. */
    public void admitFieldExpiry() {
        context.effects().admitFieldExpiry(client.is(ClientFlag.REPLAYS));
    }

    /** A collection goes with its last element. Returns whether this one did. */
    public boolean deleteIfEmpty(Bytes key, CollectionValue collection) {
        boolean empty = collection.isEmpty();
        if (empty) {
            database().delete(collection.entry());
            notify(EventClass.GENERIC, "del", key);
        }
        return empty;
    }

    /**
     * Sends this command to replicas and the AOF instead of the request, which goes as it is if it changes a key. Add
     * the arguments before looking up another key. It may be called several times.
     */
    public Effect replicateAs(String command) {
        replicatesItself = true;
        return context.effects().begin(client.database(), command);
    }

    /** Sends the request even if it changes no key. */
    public void replicateVerbatim() {
        replicatesItself = true;
        context.effects().add(client.database(), request, Effects.Reach.EVERYWHERE);
    }

    /** Sends a command to replicas, but not to the AOF. */
    public void replicateToReplicas(Request command) {
        replicatesItself = true;
        context.effects().add(client.database(), command, Effects.Reach.REPLICAS);
    }

    /** For a command that meets keys of any slot: the deletions of those that have expired form no transaction. */
    public void replicateExpiriesSeparately() {
        if (!nested) {
            context.effects().sendSeparately();
        }
    }

    /** Keeps the request from being sent, whatever it changes. */
    public void replicateNothing() {
        replicatesItself = true;
    }

    /** How much it has replied so far; for observers. */
    public long replyBytes() {
        return reply.queuedBytes() - queuedBefore;
    }

    /** How long the handler took; for observers. */
    public long durationNanos() {
        return durationNanos;
    }

    boolean replicatesItself() {
        return replicatesItself;
    }

    /** Lets the call outlive the input buffer. */
    void keepRequest() {
        request = request.copy();
    }

    void setDuration(long nanos) {
        durationNanos = nanos;
    }
}
