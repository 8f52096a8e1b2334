package io.baton.server.http;

import static java.util.Objects.requireNonNull;

import io.baton.platform.HttpRequest;
import io.baton.platform.HttpResponse;
import io.baton.server.acl.WebUser;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the route for an HTTP request. Any but a health check must pass {@link RequestAdmission} first. */
public final class Routes {
    private static final Logger LOG = LoggerFactory.getLogger(Routes.class);

    /** HAProxy's checks ask with OPTIONS unless they are told otherwise. */
    private static final List<String> CHECK_METHODS = List.of("GET", "HEAD", "OPTIONS");

    private record Route(List<String> methods, Consumer<AdmittedRequest> handler) {}

    private final Map<String, BooleanSupplier> checks = new HashMap<>();
    private final Map<String, Route> routes = new HashMap<>();
    private final RequestAdmission admission;

    public Routes(RequestAdmission admission) {
        this.admission = admission;
    }

    /** A route that is open to all, and tells only whether the condition holds. */
    public void check(String path, BooleanSupplier condition) {
        checks.put(path, condition);
    }

    void get(String path, Consumer<AdmittedRequest> handler) {
        routes.put(path, new Route(List.of("GET", "HEAD"), handler));
    }

    void post(String path, Consumer<AdmittedRequest> handler) {
        routes.put(path, new Route(List.of("POST"), handler));
    }

    void serve(HttpRequest request, Consumer<HttpResponse> respond) {
        try {
            BooleanSupplier check = checks.get(request.path());
            if (check == null) {
                route(request, admission.admit(request), respond);
            } else {
                respond.accept(CHECK_METHODS.contains(request.method()) ? verdict(check) : allowOnly(CHECK_METHODS));
            }
        } catch (RequestRejection rejection) {
            respond.accept(explain(rejection));
        } catch (RuntimeException failure) {
            respond.accept(unexpected(failure));
        }
    }

    static HttpResponse unexpected(Throwable failure) {
        LOG.error("Unexpected failure in an HTTP request", failure);
        return Responses.text(Responses.INTERNAL_ERROR, "Internal error; see the server's log.");
    }

    private void route(HttpRequest request, WebUser user, Consumer<HttpResponse> respond) {
        Route route = routes.get(request.path());
        if (route == null) {
            throw new RequestRejection(
                    RequestRejection.NOT_FOUND,
                    "There is no such route. A data server has no page; a sentinel has one at /.");
        }
        if (route.methods().contains(request.method())) {
            route.handler().accept(new AdmittedRequest(request, user, respond));
        } else {
            respond.accept(allowOnly(route.methods()));
        }
    }

    private static HttpResponse verdict(BooleanSupplier check) {
        return check.getAsBoolean()
                ? Responses.text(Responses.OK, "OK")
                : Responses.text(Responses.UNAVAILABLE, "Service Unavailable");
    }

    private static HttpResponse allowOnly(List<String> methods) {
        String allowed = String.join(", ", methods);
        return Responses.with(
                Responses.text(RequestRejection.METHOD_NOT_ALLOWED, "This route takes " + allowed + "."),
                "Allow",
                allowed);
    }

    private static HttpResponse explain(RequestRejection rejection) {
        HttpResponse response = Responses.text(rejection.status(), requireNonNull(rejection.getMessage()));
        return rejection.status() == RequestRejection.UNAUTHORIZED
                ? Responses.with(response, "WWW-Authenticate", "Basic realm=\"Baton\", charset=\"UTF-8\"")
                : response;
    }
}
