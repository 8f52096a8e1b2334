package io.baton.server.transfer;

import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.DELETE;
import static io.baton.server.command.KeyFlag.INCOMPLETE;
import static io.baton.server.command.KeyFlag.RW;

import io.baton.platform.OffHeapBlock;
import io.baton.platform.Platform;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RequestBuilder;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.CallRunner;
import io.baton.server.command.ClientPause;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.server.command.KeySpec;
import io.baton.server.command.NodeRole;
import io.baton.server.ports.TlsSetup;
import io.baton.store.keyspace.Entry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * {@code MIGRATE}. While it talks to the target, writes are paused, so no key changes between its copy and its deletion,
 * and reads go on. Within a transaction or a script, which cannot wait, it holds the loop, as Redis's always does.
 */
final class MigrateCommand {
    private static final int FIRST_OPTION = 6;
    private static final int DEFAULT_TIMEOUT_MILLIS = 1000;

    private record Options(boolean keepsKeys, boolean replaces, List<Bytes> credentials, int firstKey, int keyCount) {}

    private final Platform platform;
    private final CallRunner runner;
    private final NodeRole role;
    private final DumpCommands dumps;
    private final TlsSetup tlsSetup;
    private final ClientPause.Reason pause;
    private final IdleTargetLinks idleLinks = new IdleTargetLinks();

    MigrateCommand(
            Platform platform,
            CallRunner runner,
            NodeRole role,
            ClientPause pause,
            DumpCommands dumps,
            TlsSetup tlsSetup) {
        this.tlsSetup = tlsSetup;
        this.platform = platform;
        this.runner = runner;
        this.role = role;
        this.dumps = dumps;
        this.pause = pause.newReason();
    }

    List<Command> commands() {
        return List.of(Command.named("migrate")
                .summary("Moves or copies keys to another server.")
                .in(CommandFamily.GENERIC, "2.6.0")
                .syntax(
                        "host port:int key_or_empty_string(key:key|''=empty_string:token) destination-db:int timeout:int [COPY] [REPLACE] [authentication([AUTH=password]|[AUTH2=username_password(username password)])] [KEYS=key:key#1...]")
                .arity(-6)
                .flags(WRITE)
                .categories(AclCategory.KEYSPACE, AclCategory.DANGEROUS)
                .key(3, RW, ACCESS, DELETE)
                .keys(KeySpec.after("KEYS", -2, RW, ACCESS, DELETE, INCOMPLETE).toEnd())
                .keysFoundBy(MigrateCommand::keysOf)
                .tips("nondeterministic_output")
                .runs(this::migrate));
    }

    int idleLinkCount() {
        return idleLinks.count();
    }

    private static List<KeySpec.Use> keysOf(Request request) {
        int at = FIRST_OPTION;
        while (at < request.size() && !request.get(at).is("keys")) {
            at += request.get(at).is("auth") ? 2 : request.get(at).is("auth2") ? 3 : 1;
        }
        IntStream positions = at >= request.size()
                ? IntStream.of(3)
                : IntStream.range(at + 1, request.get(3).isEmpty() ? request.size() : 0);
        return positions
                .mapToObj(index -> KeySpec.use(index, RW, ACCESS, DELETE))
                .toList();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failure has become a result.
    private void migrate(Call call) {
        Options options = options(call);
        long timeoutMillis = call.integer(5);
        List<Request> requests = new ArrayList<>();
        if (!options.credentials().isEmpty()) {
            requests.add(Request.of(Stream.concat(Stream.of(Bytes.of("AUTH")), options.credentials().stream())
                    .toList()));
        }
        requests.add(Request.of("SELECT", Long.toString(call.integer(4))));
        int preamble = requests.size();
        List<Bytes> keys = addRestores(call, options, requests);
        if (keys.isEmpty()) {
            call.reply().status("NOKEY");
            return;
        }
        var terms = new TargetLink.Terms(
                new Address(call.text(1), (int) Math.max(-1, Math.min(1 << 16, Decimal.parse(call.argument(2))))),
                tlsSetup.forMigration(),
                options.credentials().stream().map(Bytes::copy).toList(),
                timeoutMillis <= 0 ? DEFAULT_TIMEOUT_MILLIS : (int) Math.min(timeoutMillis, Integer.MAX_VALUE));
        CompletableFuture<Migration.Result> result = platform.network()
                .converse(terms.dialing(), new Migration(idleLinks, terms, requests))
                .exceptionally(failure -> new Migration.Result(List.of(), "IOERR " + failure));
        if (!call.mayBlock()) {
            conclude(call, keys, preamble, platform.workers().await(result), options.keepsKeys());
            return;
        }
        Consumer<Command.Handler> rest = runner.finishLater(call);
        boolean wasReplica = role.isReplica();
        Consumer<Migration.Result> finish = outcome -> {
            pause.lift();
            // Keys of a node that has become a replica meanwhile are its master's to delete.
            boolean keepsKeys = options.keepsKeys() || role.isReplica() != wasReplica;
            rest.accept(resumed -> conclude(resumed, keys, preamble, outcome, keepsKeys));
        };
        pause.impose(ClientPause.Scope.WRITES);
        result.thenAccept(outcome -> platform.loop().execute(() -> finish.accept(outcome)));
    }

    /** Returns the keys that exist. */
    private List<Bytes> addRestores(Call call, Options options, List<Request> requests) {
        call.keyspace().countLookups(true);
        List<Bytes> keys = new ArrayList<>();
        long payloadBytes = 0;
        for (int i = options.firstKey(); i < options.firstKey() + options.keyCount(); i++) {
            Entry entry = call.database().find(call.argument(i));
            if (entry == null) {
                continue;
            }
            payloadBytes += entry.memoryBytes();
            if (!call.client().mayGrowBy(payloadBytes)) {
                requests.forEach(Request::free);
                throw new CommandException("OOM command not allowed when the client has no memory left.");
            }
            long ttl = entry.expiresAt() == Entry.NEVER ? 0 : Math.max(1, entry.expiresAt() - call.nowMillis());
            RequestBuilder restore = new RequestBuilder(OffHeapBlock::new)
                    .word(Bytes.of("RESTORE"))
                    .word(call.argument(i))
                    .word(Bytes.of(ttl));
            restore.expect((int) Math.min(entry.memoryBytes(), Integer.MAX_VALUE));
            dumps.writePayload(entry, restore::write);
            restore.endWord();
            requests.add((options.replaces() ? restore.word(Bytes.of("REPLACE")) : restore).request());
            keys.add(call.argument(i).copy());
        }
        return keys;
    }

    /** Deletes the keys that the target has taken, even if it refused others. */
    private static void conclude(
            Call call, List<Bytes> keys, int preamble, Migration.Result outcome, boolean keepsKeys) {
        String error = null;
        boolean rightDatabase = true;
        for (int i = 0; i < outcome.replies().size(); i++) {
            if (outcome.replies().get(i) instanceof Reply.Failure failure) {
                error = error != null ? error : "ERR Target instance replied with error: " + failure.text();
                rightDatabase &= i >= preamble;
            } else if (i >= preamble && rightDatabase && !keepsKeys) {
                call.database().delete(keys.get(i - preamble));
                call.replicateAs("DEL").with(keys.get(i - preamble));
                call.notify(EventClass.GENERIC, "del", keys.get(i - preamble));
            }
        }
        error = error != null ? error : outcome.failure();
        if (error != null) {
            throw new CommandException(error);
        }
        call.reply().ok();
    }

    private static Options options(Call call) {
        boolean keepsKeys = false;
        boolean replaces = false;
        List<Bytes> credentials = List.of();
        int at = FIRST_OPTION;
        while (at < call.size() && !call.is(at, "keys")) {
            int words = call.is(at, "auth") ? 1 : call.is(at, "auth2") ? 2 : 0;
            if (words > 0 && at + words < call.size()) {
                credentials = call.request().words().subList(at + 1, at + 1 + words);
            } else if (!call.is(at, "copy") && !call.is(at, "replace")) {
                throw CommandException.syntax();
            }
            keepsKeys |= call.is(at, "copy");
            replaces |= call.is(at, "replace");
            at += 1 + words;
        }
        if (at == call.size()) {
            return new Options(keepsKeys, replaces, credentials, 3, 1);
        }
        if (!call.argument(3).isEmpty()) {
            throw CommandException.error(
                    "When using MIGRATE KEYS option, the key argument must be set to the empty string");
        }
        return new Options(keepsKeys, replaces, credentials, at + 1, call.size() - at - 1);
    }
}
