package io.baton.server.command;

import io.baton.server.command.Gate.Stage;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The gate at each stage. A stage that has none lets everything pass. */
final class Gates {
    private static final Gate OPEN = call -> null;

    private final Gate[] byStage = new Gate[Stage.values().length];

    Gates() {
        Arrays.fill(byStage, OPEN);
    }

    void add(Stage stage, Gate gate) {
        if (at(stage) != OPEN) {
            throw new IllegalStateException(stage + " has a gate already");
        }
        byStage[stage.ordinal()] = gate;
    }

    Gate at(Stage stage) {
        return byStage[stage.ordinal()];
    }

    /** Not a loop: each of these calls meets one class, so the compiler inlines it. */
    @Nullable
    String firstRefusal(Call call, boolean mayEvict) {
        String refusal = at(Stage.PROTECTED).refusal(call);
        refusal = refusal != null ? refusal : at(Stage.AUTHENTICATION).refusal(call);
        refusal = refusal != null ? refusal : at(Stage.TRANSACTION).refusal(call);
        refusal = refusal != null ? refusal : at(Stage.PERMISSION).refusal(call);
        refusal = refusal != null || !mayEvict ? refusal : at(Stage.MEMORY).refusal(call);
        refusal = refusal != null ? refusal : at(Stage.DUMP).refusal(call);
        refusal = refusal != null ? refusal : at(Stage.APPEND_ONLY).refusal(call);
        refusal = refusal != null ? refusal : at(Stage.ROLE).refusal(call);
        refusal = refusal != null ? refusal : at(Stage.DURABILITY).refusal(call);
        refusal = refusal != null ? refusal : at(Stage.SUBSCRIBER).refusal(call);
        refusal = refusal != null ? refusal : at(Stage.STALE).refusal(call);
        refusal = refusal != null ? refusal : at(Stage.LOADING).refusal(call);
        refusal = refusal != null ? refusal : at(Stage.MONITOR).refusal(call);
        return refusal != null ? refusal : at(Stage.BUSY).refusal(call);
    }
}
