package io.baton.server.command;

import io.baton.platform.EventLoop;
import io.baton.protocol.Bytes;
import io.baton.server.client.Client;
import io.baton.server.client.ClientSlot;
import io.baton.server.client.Clients;
import io.baton.server.config.Lookup;
import io.baton.server.config.LookupAnswers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the files and looks up the names that a transaction's commands need, on a worker, because a transaction cannot
 * wait once it has begun. Its {@code EXEC} is put off until then, and meets the gates anew.
 */
public final class LookupsBeforeExec {
    private static final int MAX_CALLS = 32;
    private static final int MAX_CALL_BYTES = 4096;

    /** Tells what some calls of one command would look up, if they ran now and in this order. */
    public interface Forecast {
        List<Lookup<?>> lookupsOf(Client client, List<List<String>> calls);
    }

    private static final class Plan {
        final Map<Forecast, List<List<String>>> calls = new LinkedHashMap<>();

        @Nullable
        LookupAnswers answers;
    }

    private final EventLoop loop;
    private final ClientSlot<Plan> plans;
    private final Map<String, Forecast> forecasts = new HashMap<>();

    public LookupsBeforeExec(EventLoop loop, Clients clients) {
        this.loop = loop;
        plans = clients.newSlot(Plan.class);
    }

    public void addForecast(String commandName, Forecast forecast) {
        forecasts.put(commandName, forecast);
    }

    /** Hears of each call that is queued. One that is past the bounds does its own lookups when it runs. */
    public void onQueued(Call call) {
        Forecast forecast = forecasts.get(call.command().name());
        if (forecast == null || call.request().byteCount() > MAX_CALL_BYTES) {
            return;
        }
        List<List<String>> calls =
                plans.getOrCreate(call.client(), Plan::new).calls.computeIfAbsent(forecast, first -> new ArrayList<>());
        if (calls.size() < MAX_CALLS) {
            calls.add(call.request().words().stream().map(Bytes::toString).toList());
        }
    }

    /** Returns whether the {@code EXEC} has to wait. It is then dispatched again. */
    public boolean putsOff(Call exec) {
        Client client = exec.client();
        Plan plan = plans.get(client);
        if (plan == null || plan.answers != null || !exec.mayBlock()) {
            return false;
        }
        List<Lookup<?>> lookups = new ArrayList<>();
        plan.calls.forEach((forecast, calls) -> lookups.addAll(forecast.lookupsOf(client, calls)));
        if (lookups.isEmpty()) {
            return false;
        }
        plan.answers = LookupAnswers.NONE;
        client.retryLater(exec.request());
        var wait = new LateReply(exec);
        loop.offload(
                () -> new LookupAnswers(lookups.stream().distinct().toList()),
                answers -> {
                    plan.answers = answers;
                    wait.send(nothing -> {});
                },
                // The command will meet the same failure, and report it.
                failure -> wait.send(nothing -> {}));
        return true;
    }

    /** What was looked up for the transaction that the call is in. */
    public LookupAnswers answersFor(Call call) {
        Plan plan = call.isNested() ? plans.get(call.client()) : null;
        return plan == null || plan.answers == null ? LookupAnswers.NONE : plan.answers;
    }

    public void forget(Client client) {
        plans.remove(client);
    }
}
