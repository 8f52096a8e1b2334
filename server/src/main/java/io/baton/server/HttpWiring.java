package io.baton.server;

import io.baton.sentinel.Sentinel;
import io.baton.sentinel.event.Event;
import io.baton.server.http.Admission;
import io.baton.server.http.Fitness;
import io.baton.server.http.GroupRoutes;
import io.baton.server.http.HttpService;
import io.baton.server.http.MetricsRoute;
import io.baton.server.http.NodeMetrics;
import io.baton.server.http.Page;
import io.baton.server.http.Routes;
import io.baton.server.http.SentinelMetrics;
import io.baton.server.http.Timeline;
import java.util.function.Consumer;

/** Wires {@code http-port} into a node. */
final class HttpWiring {
    private HttpWiring() {}

    static void plugIntoDataServer(Frontend frontend) {
        Routes routes = serve(frontend);
        var fitness = new Fitness(frontend.dispatcher, frontend.clients, frontend.info);
        fitness.addTo(routes);
        new MetricsRoute(frontend.loop, frontend.dispatcher, new NodeMetrics(frontend.info), fitness).addTo(routes);
    }

    /** Returns what must be told of each event. */
    static Consumer<Event> plugIntoSentinel(Frontend frontend, Sentinel sentinel) {
        Routes routes = serve(frontend);
        var timeline = new Timeline(frontend.loop, sentinel.reports());
        Page.addTo(routes);
        new GroupRoutes(sentinel, timeline).addTo(routes);
        new MetricsRoute(
                        frontend.loop,
                        frontend.dispatcher,
                        new NodeMetrics(frontend.info),
                        new SentinelMetrics(sentinel.reports(), timeline))
                .addTo(routes);
        return timeline::record;
    }

    private static Routes serve(Frontend frontend) {
        var routes = new Routes(new Admission(frontend.config, frontend.clients, frontend.access.visitors()));
        routes.check("/health", frontend.listeners::isOpen);
        frontend.openHttpPort =
                new HttpService(frontend.config, frontend.loop, frontend.listeners, frontend.encryption, routes)::open;
        return routes;
    }
}
