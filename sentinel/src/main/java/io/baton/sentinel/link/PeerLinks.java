package io.baton.sentinel.link;

import io.baton.platform.Clock;
import io.baton.protocol.Address;
import io.baton.sentinel.config.NodeLogin;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.time.ReviewTimer;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** The links to other sentinels: one to each, however many groups it shares with this one. */
public final class PeerLinks {
    private static final long PATIENCE_MILLIS = 3_000;

    /** Uses a shared link, and hears when the sentinel at its other end starts or stops answering. */
    public interface LinkUser {
        void onLinkChange();
    }

    /** A link, and those who use it. It is closed when the last of them releases it. */
    public final class SharedLink {
        private final Set<LinkUser> users = new LinkedHashSet<>();
        private final Address address;
        private final ReviewTimer timer = new ReviewTimer(clock, this::review);
        private final NodeLink link;
        private boolean wasResponsive;

        private SharedLink(Address address) {
            this.address = address;
            link = factory.newLink(address, timer, login, () -> {});
        }

        public NodeLink link() {
            return link;
        }

        public int userCount() {
            return users.size();
        }

        public void release(LinkUser user) {
            users.remove(user);
            if (users.isEmpty()) {
                links.remove(address);
                timer.stop();
                link.close();
            }
        }

        private void review() {
            // This sentinel may have inherited a peer's address, and would count its own vote as that peer's too.
            if (factory.leadsBackHere(link, address)) {
                link.reconnect("That is now this sentinel's own address");
            }
            link.maintain(periods.of(Period.PING_PERIOD), PATIENCE_MILLIS);
            if (wasResponsive != link.isResponsive()) {
                wasResponsive = !wasResponsive;
                List.copyOf(users).forEach(LinkUser::onLinkChange);
            }
        }
    }

    private final NodeLinkFactory factory;
    private final Clock clock;
    private final Periods periods;
    private final Supplier<NodeLogin> login;
    private final Map<Address, SharedLink> links = new LinkedHashMap<>();

    public PeerLinks(NodeLinkFactory factory, Clock clock, Periods periods, Supplier<NodeLogin> login) {
        this.factory = factory;
        this.clock = clock;
        this.periods = periods;
        this.login = login;
    }

    public SharedLink acquire(Address address, LinkUser user) {
        SharedLink shared = links.computeIfAbsent(address, SharedLink::new);
        if (shared.users.isEmpty()) {
            shared.timer.reviewNow();
        }
        shared.users.add(user);
        return shared;
    }

    public void reconnect(String reason) {
        List.copyOf(links.values()).forEach(shared -> shared.link.reconnect(reason));
    }

    public void reviewNow() {
        List.copyOf(links.values()).forEach(shared -> shared.timer.reviewNow());
    }
}
