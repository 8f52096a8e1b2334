package io.baton.server.http;

import io.baton.server.client.Clients;
import io.baton.server.command.Dispatcher;
import io.baton.server.command.DryRun;
import io.baton.server.observe.Info;

/** Whether a data server is fit for a role, going by what would become of a client's command now. */
public final class Fitness implements Scrape.Source {
    private static final Metric FIT =
            Metric.gauge("fit", "Whether the server is fit for the role, as /primary and /replica say.", "role");

    private final Dispatcher dispatcher;
    private final Info info;
    private final DryRun write;
    private final DryRun read;

    public Fitness(Dispatcher dispatcher, Clients clients, Info info) {
        this.dispatcher = dispatcher;
        this.info = info;
        write = new DryRun(dispatcher, clients, "SET", "key", "value");
        read = new DryRun(dispatcher, clients, "GET", "key");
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

    /** A writable replica passes the gates too. */
    private boolean isFitPrimary() {
        return !dispatcher.isReplica() && write.passes();
    }

    /** A replica that is cut off may still be willing to serve, but its data can be of any age. */
    private boolean isFitReplica() {
        return read.passes() && "up".equals(info.read(Info.Section.REPLICATION).get("master_link_status"));
    }
}
