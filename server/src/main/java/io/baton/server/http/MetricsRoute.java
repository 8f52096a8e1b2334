package io.baton.server.http;

import io.baton.platform.EventLoop;
import io.baton.platform.HttpResponse;
import io.baton.server.command.CallStack;
import java.util.ArrayList;
import java.util.List;

/** Serves {@code /metrics}. Requests that come while a scrape is under way share it, so one worker is enough. */
public final class MetricsRoute {
    private static final int MAX_WAITING = 128;

    private final EventLoop loop;
    private final CallStack stack;
    private final List<Scrape.Source> sources;
    private final List<AdmittedRequest> waiting = new ArrayList<>();

    public MetricsRoute(EventLoop loop, CallStack stack, Scrape.Source... sources) {
        this.loop = loop;
        this.stack = stack;
        this.sources = List.of(sources);
    }

    public void addTo(Routes routes) {
        routes.get("/metrics", this::serve);
    }

    private void serve(AdmittedRequest admitted) {
        admitted.requireRightTo("INFO");
        // Like INFO, the figures must not show a script's unfinished work.
        if (stack.isSuspended() || waiting.size() == MAX_WAITING) {
            admitted.respond(Responses.text(Responses.UNAVAILABLE, "The node is busy."));
            return;
        }
        waiting.add(admitted);
        if (waiting.size() == 1) {
            var scrape = new Scrape();
            sources.forEach(source -> scrape.defer(() -> source.collect(scrape)));
            advance(scrape);
        }
    }

    private void advance(Scrape scrape) {
        try {
            if (scrape.collectSlice()) {
                loop.offload(
                        scrape::format,
                        text -> respond(Responses.of(Responses.OK, Scrape.CONTENT_TYPE, text)),
                        failure -> respond(Routes.unexpected(failure)));
            } else {
                loop.schedule(0, () -> advance(scrape));
            }
        } catch (RuntimeException failure) {
            respond(Routes.unexpected(failure));
        }
    }

    private void respond(HttpResponse response) {
        // Answering one may bring in the next on its connection.
        List<AdmittedRequest> answered = List.copyOf(waiting);
        waiting.clear();
        answered.forEach(admitted -> admitted.respond(response));
    }
}
