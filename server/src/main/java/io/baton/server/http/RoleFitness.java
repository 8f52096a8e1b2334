package io.baton.server.http;

import io.baton.protocol.peer.ReplicationReport;
import io.baton.protocol.peer.UpstreamReport;
import io.baton.server.command.NodeRole;
import io.baton.server.node.Info;
import java.util.function.BooleanSupplier;

/** Answers {@code /primary} and {@code /replica}, by asking what would become of a client's command now. */
public final class RoleFitness implements Scrape.Source {
    private static final Metric FIT =
            Metric.gauge("fit", "Whether the server is fit for the role, as /primary and /replica say.", "role");

    private final NodeRole role;
    private final Info info;
    private final BooleanSupplier write;
    private final BooleanSupplier read;

    /** The two suppliers tell whether a write and a read would be served. */
    public RoleFitness(NodeRole role, BooleanSupplier write, BooleanSupplier read, Info info) {
        this.role = role;
        this.info = info;
        this.write = write;
        this.read = read;
    }

    public void addTo(Routes routes) {
        routes.check("/primary", this::isFitPrimary);
        routes.check("/replica", this::isFitReplica);
    }

    @Override
    public void collect(Scrape scrape) {
        scrape.add(FIT, isFitPrimary(), "primary");
        scrape.add(FIT, isFitReplica(), "replica");
    }

    /** It asks for the role too, because a writable replica also passes the gates. */
    private boolean isFitPrimary() {
        return !role.isReplica() && write.getAsBoolean();
    }

    /** It needs the link too, because a replica that is cut off may serve data of any age. */
    private boolean isFitReplica() {
        ReplicationReport report = ReplicationReport.of(info.read(Info.Section.REPLICATION));
        UpstreamReport master = report == null ? null : report.upstream();
        return read.getAsBoolean() && master != null && master.isLinkUp();
    }
}
