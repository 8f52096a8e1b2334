package io.baton.server.tracking;

import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.Clients;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.tracking.TrackedClient.Mode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The subcommands of {@code CLIENT} for client-side caching. */
final class TrackingCommands {
    private static final String SWITCHING =
            " before disabling tracking for this client, and then re-enabling it with a different mode.";

    private record Options(Set<Mode> modes, List<Bytes> prefixes, long redirect, boolean ignoresOwnWrites) {}

    private final TrackingFeature tracking;
    private final Clients clients;
    private final Consumer<TrackedClient> starter;

    TrackingCommands(TrackingFeature tracking, Clients clients, Consumer<TrackedClient> starter) {
        this.tracking = tracking;
        this.clients = clients;
        this.starter = starter;
    }

    List<Command> commands() {
        return List.of(
                Command.named("client|tracking")
                        .summary("Starts or stops invalidation messages for this connection's cache.")
                        .in(CommandFamily.CONNECTION, "6.0.0")
                        .syntax(
                                "status(ON|OFF) [REDIRECT=client-id:int] [PREFIX=prefix...!] [BCAST] [OPTIN] [OPTOUT] [NOLOOP]")
                        .arity(-3)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(this::track),
                Command.named("client|caching")
                        .summary("Says whether the next command's keys are tracked, in the modes OPTIN and OPTOUT.")
                        .in(CommandFamily.CONNECTION, "6.0.0")
                        .syntax("mode(YES|NO)")
                        .arity(3)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(this::caching),
                Command.named("client|getredir")
                        .summary("Returns the connection that gets this one's invalidations.")
                        .in(CommandFamily.CONNECTION, "6.0.0")
                        .arity(2)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(call -> call.reply().integer(call.client().profile().redirectsTo)),
                Command.named("client|trackinginfo")
                        .summary("Describes this connection's tracking.")
                        .in(CommandFamily.CONNECTION, "6.2.0")
                        .arity(2)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(this::describe));
    }

    private void track(Call call) {
        Options options = options(call);
        if (call.is(2, "on")) {
            start(call.client(), options);
        } else if (call.is(2, "off")) {
            tracking.stop(call.client());
        } else {
            throw CommandException.syntax();
        }
        call.reply().ok();
    }

    private void start(Client client, Options options) {
        TrackedClient current = tracking.trackerOf(client);
        Mode mode = checkedMode(options, current);
        TrackedClient tracker = current != null && current.mode == mode ? current : new TrackedClient(client, mode);
        List<Bytes> added =
                mode == Mode.BCAST && options.prefixes().isEmpty() && !tracker.prefixes.contains(Bytes.EMPTY)
                        ? List.of(Bytes.EMPTY)
                        : options.prefixes();
        requireNoOverlap(options.prefixes(), tracker.prefixes);
        if (!client.charge(TrackingFeature.costOf(added))) {
            return;
        }
        tracker.prefixes.addAll(added);
        tracker.redirect = options.redirect();
        tracker.ignoresOwnWrites = options.ignoresOwnWrites();
        starter.accept(tracker);
    }

    private static Mode checkedMode(Options options, @Nullable TrackedClient current) {
        boolean broadcasts = options.modes().contains(Mode.BCAST);
        if (!broadcasts && !options.prefixes().isEmpty()) {
            throw CommandException.error("PREFIX option requires BCAST mode to be enabled");
        }
        if (current != null && broadcasts != (current.mode == Mode.BCAST)) {
            throw CommandException.error("You can't switch BCAST mode on/off" + SWITCHING);
        }
        if (options.modes().size() > 1) {
            throw CommandException.error(
                    broadcasts
                            ? "OPTIN and OPTOUT are not compatible with BCAST"
                            : "You can't specify both OPTIN mode and OPTOUT mode");
        }
        Mode mode = options.modes().stream().findAny().orElse(Mode.DEFAULT);
        if (current != null && current.mode != mode && current.mode != Mode.DEFAULT && mode != Mode.DEFAULT) {
            throw CommandException.error("You can't switch OPTIN/OPTOUT mode" + SWITCHING);
        }
        return mode;
    }

    private static void requireNoOverlap(List<Bytes> added, Set<Bytes> existing) {
        for (int i = 0; i < added.size(); i++) {
            requireNoOverlap(added.get(i), existing, "an existing");
            requireNoOverlap(added.get(i), added.subList(i + 1, added.size()), "another provided");
        }
    }

    private static void requireNoOverlap(Bytes prefix, Collection<Bytes> others, String kind) {
        for (Bytes other : others) {
            int common = Math.min(prefix.length(), other.length());
            if (prefix.slice(0, common).equals(other.slice(0, common))) {
                throw CommandException.error("Prefix '" + prefix + "' overlaps with " + kind + " prefix '" + other
                        + "'. Prefixes for a single client must not overlap.");
            }
        }
    }

    private Options options(Call call) {
        Set<Mode> modes = EnumSet.noneOf(Mode.class);
        List<Bytes> prefixes = new ArrayList<>();
        long redirect = 0;
        boolean ignoresOwnWrites = false;
        int at = 3;
        while (at < call.size()) {
            if (call.is(at, "redirect") && at + 1 < call.size()) {
                if (redirect != 0) {
                    throw CommandException.error("A client can only redirect to a single other client");
                }
                redirect = call.integer(++at);
                if (clients.find(redirect) == null) {
                    throw CommandException.error("The client ID you want redirect to does not exist");
                }
            } else if (call.is(at, "prefix") && at + 1 < call.size()) {
                prefixes.add(call.argument(++at).copy());
            } else if (call.is(at, "noloop")) {
                ignoresOwnWrites = true;
            } else if (call.is(at, "bcast") || call.is(at, "optin") || call.is(at, "optout")) {
                modes.add(Mode.valueOf(call.text(at).toUpperCase(Locale.ROOT)));
            } else {
                throw CommandException.syntax();
            }
            at++;
        }
        return new Options(modes, prefixes, redirect, ignoresOwnWrites);
    }

    private void caching(Call call) {
        TrackedClient tracker = tracking.trackerOf(call.client());
        if (tracker == null) {
            throw CommandException.error(
                    "CLIENT CACHING can be called only when the client is in tracking mode with OPTIN or OPTOUT mode enabled");
        }
        if (!call.is(2, "yes") && !call.is(2, "no")) {
            throw CommandException.syntax();
        }
        Mode needed = call.is(2, "yes") ? Mode.OPTIN : Mode.OPTOUT;
        if (tracker.mode != needed) {
            throw CommandException.error("CLIENT CACHING " + call.text(2).toUpperCase(Locale.ROOT)
                    + " is only valid when tracking is enabled in " + needed + " mode.");
        }
        tracker.makesException = true;
        call.reply().ok();
    }

    private void describe(Call call) {
        TrackedClient tracker = tracking.trackerOf(call.client());
        List<String> flags = tracker == null ? List.of("off") : flagsOf(tracker);
        Set<Bytes> prefixes = tracker == null ? Set.of() : tracker.prefixes;
        RespWriter reply = call.reply().map(3).bulk("flags").set(flags.size());
        flags.forEach(reply::bulk);
        reply.bulk("redirect")
                .integer(call.client().profile().redirectsTo)
                .bulk("prefixes")
                .array(prefixes.size());
        prefixes.forEach(reply::bulk);
    }

    private static List<String> flagsOf(TrackedClient tracker) {
        return Stream.of(
                        "on",
                        tracker.mode == Mode.DEFAULT ? "" : tracker.mode.name().toLowerCase(Locale.ROOT),
                        !tracker.makesException ? "" : tracker.mode == Mode.OPTIN ? "caching-yes" : "caching-no",
                        tracker.ignoresOwnWrites ? "noloop" : "",
                        tracker.client.is(ClientFlag.REDIRECT_BROKEN) ? "broken_redirect" : "")
                .filter(flag -> !flag.isEmpty())
                .toList();
    }
}
