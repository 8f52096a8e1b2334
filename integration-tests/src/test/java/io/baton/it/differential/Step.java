package io.baton.it.differential;

import java.util.List;
import java.util.stream.Collectors;

/** Calls that belong together. Between steps, no client is blocked or inside a transaction. */
record Step(List<Call> calls) {
    static Step of(Call call) {
        return new Step(List.of(call));
    }

    List<String> keys() {
        return calls.stream()
                .flatMap(call -> call.words().stream())
                .filter(Keys::isKey)
                .distinct()
                .toList();
    }

    @Override
    public String toString() {
        return calls.stream().map(Call::toString).collect(Collectors.joining("; "));
    }
}
