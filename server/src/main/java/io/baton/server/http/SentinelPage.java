package io.baton.server.http;

import static java.util.Objects.requireNonNull;

import io.baton.platform.HttpResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** The files of a sentinel's page. They hold no data: the page asks {@link GroupRoutes} for that. */
public final class SentinelPage {
    private static final List<String> SCRIPTS =
            List.of("page.js", "api.js", "dom.js", "format.js", "group.js", "members.js", "history.js", "handover.js");

    private SentinelPage() {}

    public static void addTo(Routes routes) {
        add(routes, "/", "index.html", "text/html");
        add(routes, "/page.css", "page.css", "text/css");
        add(routes, "/icon.svg", "icon.svg", "image/svg+xml");
        SCRIPTS.forEach(script -> add(routes, "/" + script, script, "text/javascript"));
    }

    private static void add(Routes routes, String path, String resource, String type) {
        HttpResponse file = Responses.of(Responses.OK, type + "; charset=utf-8", read(resource));
        routes.get(path, admitted -> {
            // So that the browser asks for a password before there is a page to show an error in.
            GroupRoutes.requireRightToRead(admitted);
            admitted.respond(file);
        });
    }

    private static byte[] read(String resource) {
        try (InputStream file = requireNonNull(SentinelPage.class.getResourceAsStream(resource), resource)) {
            return file.readAllBytes();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
