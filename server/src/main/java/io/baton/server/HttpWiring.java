package io.baton.server;

import io.baton.platform.EventLoop;
import io.baton.platform.OwnProcess;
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

/** Makes each mode's feature for {@code http-port}. While that port is off, no class that serves it is loaded. */
final class HttpWiring {
    private final Node node;
    private final EventLoop loop;
    private final OwnProcess process;
    private final Routes routes;
    private final HttpService service;

    HttpWiring(Node node, Config config, Platform platform, Frontend frontend) {
        this.node = node;
        loop = platform.loop();
        process = platform.process();
        routes = new Routes(
                new RequestAdmission(config, frontend.acceptor(), frontend.acl().webUsers()));
        routes.check("/health", frontend.listeners()::isOpen);
        service = new HttpService(config, loop, frontend.listeners(), frontend.tls(), routes, platform.network());
    }

    /** Must follow the data commands, with which it tries the gates. */
    Feature forDataServer() {
        CommandPath path = node.commands();
        var dryRun = new DryRun(path.table(), path.gates(), path.pause(), path.context(), node.clients());
        return extensions -> {
            var fitness = new RoleFitness(path.role(), dryRun, node.info());
            fitness.addTo(routes);
            addMetrics(fitness);
            service.install(extensions);
        };
    }

    Feature forSentinel(SentinelFeature watching) {
        Sentinel sentinel = watching.sentinel();
        var timeline = new Timeline(loop, sentinel.reports());
        watching.onEvent(timeline::record);
        SentinelPage.addTo(routes);
        new GroupRoutes(sentinel, timeline).addTo(routes);
        addMetrics(new SentinelMetrics(sentinel.reports(), timeline));
        return service;
    }

    private void addMetrics(Scrape.Source ofMode) {
        new MetricsRoute(loop, node.commands().stack(), new NodeMetrics(node.info(), process), ofMode).addTo(routes);
    }
}
