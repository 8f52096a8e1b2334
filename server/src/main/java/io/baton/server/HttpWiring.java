package io.baton.server;

import io.baton.platform.Platform;
import io.baton.sentinel.Sentinel;
import io.baton.server.command.DryRun;
import io.baton.server.config.Config;
import io.baton.server.http.GroupRoutes;
import io.baton.server.http.HttpService;
import io.baton.server.http.MetricsRoute;
import io.baton.server.http.NodeMetrics;
import io.baton.server.http.RequestAdmission;
import io.baton.server.http.RoleFitness;
import io.baton.server.http.Routes;
import io.baton.server.http.Scrape;
import io.baton.server.http.SentinelMetrics;
import io.baton.server.http.SentinelPage;
import io.baton.server.http.Timeline;
import io.baton.server.node.CommandPath;
import io.baton.server.node.Feature;
import io.baton.server.node.Node;
import io.baton.server.sentinel.SentinelFeature;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Makes each mode's feature for {@code http-port}. Its routes are made when that port is first opened. */
final class HttpWiring {
    private final Node node;
    private final Config config;
    private final Platform platform;
    private final Frontend frontend;

    HttpWiring(Node node, Config config, Platform platform, Frontend frontend) {
        this.node = node;
        this.config = config;
        this.platform = platform;
        this.frontend = frontend;
    }

    /** Must follow the data commands, with which it tries the gates. */
    Feature forDataServer() {
        CommandPath path = node.commands();
        var dryRun = new DryRun(path.table(), path.gates(), path.pause(), path.context(), node.clients());
        return extensions -> {
            BooleanSupplier write = dryRun.of("SET", "key", "value");
            BooleanSupplier read = dryRun.of("GET", "key");
            service(() -> dataRoutes(write, read)).install(extensions);
        };
    }

    Feature forSentinel(SentinelFeature watching) {
        Sentinel sentinel = watching.sentinel();
        var timeline = new Timeline(platform.loop(), sentinel.reports());
        watching.onEvent(timeline::record);
        Routes routes = commonRoutes(new SentinelMetrics(sentinel.reports(), timeline));
        SentinelPage.addTo(routes);
        new GroupRoutes(sentinel, timeline).addTo(routes);
        return service(() -> routes);
    }

    private HttpService service(Supplier<Routes> routes) {
        return new HttpService(
                config, platform.loop(), frontend.listeners(), frontend.tls(), routes, platform.network());
    }

    private Routes dataRoutes(BooleanSupplier write, BooleanSupplier read) {
        var fitness = new RoleFitness(node.commands().role(), write, read, node.info());
        Routes routes = commonRoutes(fitness);
        fitness.addTo(routes);
        return routes;
    }

    private Routes commonRoutes(Scrape.Source metricsOfMode) {
        var routes = new Routes(
                new RequestAdmission(config, frontend.acceptor(), frontend.acl().webUsers()));
        routes.check("/health", frontend.listeners()::isOpen);
        var metricsOfNode = new NodeMetrics(node.info(), platform.process());
        new MetricsRoute(platform.loop(), node.commands().stack(), metricsOfNode, metricsOfMode).addTo(routes);
        return routes;
    }
}
