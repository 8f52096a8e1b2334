package io.baton.sentinel.link;

import io.baton.platform.Clock;
import io.baton.platform.Dialer;
import io.baton.protocol.Address;
import io.baton.sentinel.config.NodeLogin;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.state.LocalSentinel;
import io.baton.sentinel.time.ReviewTimer;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Makes links to servers and sentinels, so that their users need not know how this sentinel dials. */
public final class NodeLinkFactory {
    private final Dialer dialer;
    private final Clock clock;
    private final HostResolver resolver;
    private final Periods periods;
    private final LocalSentinel local;

    public NodeLinkFactory(Dialer dialer, Clock clock, HostResolver resolver, Periods periods, LocalSentinel local) {
        this.dialer = dialer;
        this.clock = clock;
        this.resolver = resolver;
        this.periods = periods;
        this.local = local;
    }

    /** The link dials when it is first maintained. It calls {@code onChange} whenever its connection opens or ends. */
    public NodeLink newLink(Address address, ReviewTimer timer, Supplier<NodeLogin> login, Runnable onChange) {
        NodeLink.Connector connector = (ip, purpose, listener) -> new NodeConnection(
                dialer, clock, new Address(ip, address.port()), login.get(), local.clientName(purpose), listener);
        return new NodeLink(address.host(), connector, resolver, periods, timer, onChange);
    }

    /** Whether the link, which was made for this address, has reached this sentinel itself. */
    boolean leadsBackHere(NodeLink link, Address address) {
        return link.isConnected() && resolver.areSurelySame(address, local.addressSeenFrom(link.localHost()));
    }

    /** Subscribes to the hellos on the server at the other end of the link. */
    public HelloSubscription newSubscription(NodeLink link, ReviewTimer timer, Consumer<String> onHello) {
        return new HelloSubscription(link, timer, periods, onHello);
    }
}
