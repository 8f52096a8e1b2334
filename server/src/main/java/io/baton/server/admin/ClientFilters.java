package io.baton.server.admin;

import io.baton.platform.Clock;
import io.baton.protocol.Decimal;
import io.baton.server.acl.Authentication;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientKind;
import io.baton.server.client.ClientProfile;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/** Reads the filters of {@code CLIENT LIST} and {@code CLIENT KILL}. Of two with one name, the later counts. */
final class ClientFilters {
    private static final String NOT = "not-";
    private static final Set<String> NEVER_NEGATED = Set.of("skipme", "maxage", "idle");

    private final Authentication authentication;
    private final Clock clock;

    ClientFilters(Authentication authentication, Clock clock) {
        this.authentication = authentication;
        this.clock = clock;
    }

    Predicate<Client> read(Call call, boolean skipsCaller) {
        Map<String, Predicate<Client>> filters = new HashMap<>();
        filters.put("skipme", client -> !skipsCaller || client != call.client());
        int at = 2;
        while (at < call.size()) {
            if (at + 1 == call.size()) {
                throw CommandException.syntax();
            }
            String name = call.text(at).toLowerCase(Locale.ROOT);
            boolean isNegated = name.startsWith(NOT) && !NEVER_NEGATED.contains(name.substring(NOT.length()));
            String plain = isNegated ? name.substring(NOT.length()) : name;
            int end = at + 2;
            while (plain.equals("id") && end < call.size() && Decimal.isInteger(call.argument(end))) {
                end++;
            }
            Predicate<Client> filter = plain.equals("id") ? ids(call, at + 1, end) : filter(call, plain, at + 1);
            filters.put(name, isNegated ? filter.negate() : filter);
            at = end;
        }
        return client -> filters.values().stream().allMatch(filter -> filter.test(client));
    }

    private static Predicate<Client> ids(Call call, int first, int end) {
        Set<Long> ids = new HashSet<>();
        for (int i = first; i < end; i++) {
            ids.add(call.integer(i, 1, Long.MAX_VALUE, "client-id should be greater than 0"));
        }
        return client -> ids.contains(client.id());
    }

    private Predicate<Client> filter(Call call, String name, int index) {
        String value = call.text(index);
        return switch (name) {
            case "type" -> ofKind(value);
            case "user" -> ofUser(value);
            case "addr" -> client -> client.remoteAddress().toString().equals(value);
            case "laddr" -> client -> client.localAddress().toString().equals(value);
            case "ip" -> client -> client.remoteAddress().host().equals(value);
            case "name" -> client -> client.profile().name.equals(value);
            case "lib-name" -> client -> client.profile().libraryName.equals(value);
            case "lib-ver" -> client -> client.profile().libraryVersion.equals(value);
            case "flags" -> withLetters(name, value, ClientFlag::isLetter, ClientProfile::flagsOf);
            case "capa" -> withLetters(name, value, letter -> letter == 'r', client -> client.profile().capabilities);
            case "db" -> inDatabase(call, index);
            case "maxage" -> {
                long seconds = positive(call, index, name);
                yield client -> client.profile().ageMillis(clock.monotonicMillis()) / 1000 >= seconds;
            }
            case "idle" -> {
                long seconds = positive(call, index, name);
                yield client -> (clock.monotonicMillis() - client.profile().lastActiveMillis) / 1000 >= seconds;
            }
            case "skipme" -> {
                boolean skips = ClientCommands.choose(call, index, "yes", "no");
                yield client -> !skips || client != call.client();
            }
            default -> throw CommandException.syntax();
        };
    }

    private static Predicate<Client> ofKind(String name) {
        ClientKind kind = ClientKind.named(name);
        if (kind == null) {
            throw CommandException.error("Unknown client type '" + name + "'");
        }
        return client -> client.kind() == kind;
    }

    private Predicate<Client> ofUser(String name) {
        if (!authentication.knows(name)) {
            throw CommandException.error("No such user '" + name + "'");
        }
        return client -> !client.is(ClientFlag.REPLAYS) && client.profile().user.equals(name);
    }

    private static Predicate<Client> withLetters(
            String filter, String letters, IntPredicate isKnown, Function<Client, String> lettersOf) {
        if (!letters.chars().allMatch(isKnown)) {
            throw CommandException.error("Unknown " + filter + " found in the provided filter: " + letters);
        }
        return client ->
                letters.chars().allMatch(letter -> lettersOf.apply(client).indexOf(letter) >= 0);
    }

    private static Predicate<Client> inDatabase(Call call, int index) {
        long number = call.integer(index, "DB is not an integer or out of range");
        int count = call.keyspace().databaseCount();
        if (number < 0 || number >= count) {
            throw CommandException.error("DB number should be between 0 and " + (count - 1));
        }
        return client -> client.database() == number;
    }

    private static long positive(Call call, int index, String name) {
        long number = call.integer(index, name + " is not an integer or out of range");
        if (number <= 0) {
            throw CommandException.error(name + " should be greater than 0");
        }
        return number;
    }
}
