package io.baton.server.command;

import io.baton.server.command.Gate.Stage;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A node's gates, in the order of their stages. A stage without a gate lets everything pass. */
public final class Gates {
    private record Placed(Stage stage, Gate gate) {
        @Nullable
        String refusal(Call call) {
            return stage.concerns(call) ? gate.refusal(call) : null;
        }
    }

    private final Map<Stage, Placed> byStage = new EnumMap<>(Stage.class);
    private Placed[] inOrder = {};

    public void add(Stage stage, Gate gate) {
        if (byStage.putIfAbsent(stage, new Placed(stage, gate)) != null) {
            throw new IllegalStateException(stage + " has a gate already");
        }
        inOrder = byStage.values().toArray(Placed[]::new);
    }

    public @Nullable String refusalAt(Stage stage, Call call) {
        Placed placed = byStage.get(stage);
        return placed == null ? null : placed.refusal(call);
    }

    /** The first refusal, in the order of the list. */
    public @Nullable String refusalAt(List<Stage> stages, Call call) {
        for (int i = 0; i < stages.size(); i++) {
            String refusal = refusalAt(stages.get(i), call);
            if (refusal != null) {
                return refusal;
            }
        }
        return null;
    }

    @Nullable
    String firstRefusal(Call call) {
        for (Placed placed : inOrder) {
            String refusal = placed.refusal(call);
            if (refusal != null) {
                return refusal;
            }
        }
        return null;
    }
}
