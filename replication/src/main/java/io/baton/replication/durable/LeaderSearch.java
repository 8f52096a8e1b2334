package io.baton.replication.durable;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.platform.client.CommandResult;
import io.baton.protocol.Address;
import io.baton.protocol.peer.MemberReport;
import io.baton.protocol.peer.ServerReport;
import io.baton.replication.PeerCommands;
import io.baton.replication.RoleCause;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the group's master for a member that has started and is in touch with nobody. No sentinel can redirect a server
 * at a new address, but its ledger says where the other members were.
 */
final class LeaderSearch {
    private static final Logger LOG = LoggerFactory.getLogger(LeaderSearch.class);
    private static final long PAUSE_MILLIS = 1000;

    private final DurableContext context;
    private final List<Cancellable> pending = new ArrayList<>();

    LeaderSearch(DurableContext context) {
        this.context = context;
    }

    void start() {
        pending.add(context.clock().schedule(PAUSE_MILLIS, this::askAll));
    }

    void stop() {
        pending.forEach(Cancellable::cancel);
        pending.clear();
    }

    private void askAll() {
        stop();
        Members members = context.member().ledger().members();
        if (context.member().grant() != null || !members.isSized()) {
            return;
        }
        for (String id : members.names()) {
            Address place = requireNonNull(members.places().get(id));
            pending.add(PeerCommands.ask(
                    context.environment(), place, List.of("DURABLE", "STATUS"), result -> onAnswer(place, result)));
        }
        start();
    }

    private void onAnswer(Address place, CommandResult result) {
        ServerReport status = ServerReport.from(result.reply());
        MemberReport report = status == null ? null : status.member();
        Ledger ledger = context.member().ledger();
        if (report != null
                && report.isLeading()
                && report.epoch() >= ledger.promisedEpoch()
                && report.members().stream().anyMatch(ledger.members()::contains)
                && !report.name().equals(ledger.name())
                && context.member().grant() == null
                && !place.equals(context.replication().master())
                && !context.replication().isFailingOver()) {
            LOG.warn("The members have elected {}. Becoming its replica.", place);
            context.replication().follow(place, RoleCause.GUARD);
        }
    }
}
