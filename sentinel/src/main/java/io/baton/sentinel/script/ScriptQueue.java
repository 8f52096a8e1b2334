package io.baton.sentinel.script;

import io.baton.platform.Clock;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.event.Event;
import io.baton.sentinel.event.EventDetail;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.time.ReviewTimer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The queue of notification and reconfiguration scripts, with their retries and time limit. */
public final class ScriptQueue {
    private static final int MAX_QUEUED = 256;
    private static final int MAX_RUNNING = 16;
    private static final int MAX_RUNS = 10;
    private static final int EXIT_TRY_AGAIN = 1;
    private static final int EXIT_BY_SIGNAL = 128;

    private static final class QueuedScript {
        final List<String> command;
        ScriptRunner.@Nullable RunningScript script;
        long startAt;
        int runs;
        boolean wasKilled;

        QueuedScript(List<String> command) {
            this.command = command;
        }
    }

    private final ScriptRunner runner;
    private final Consumer<Event> events;
    private final Periods periods;
    private final ReviewTimer timer;
    private final List<QueuedScript> jobs = new ArrayList<>();
    private int running;

    public ScriptQueue(ScriptRunner runner, Clock clock, Periods periods, Consumer<Event> events) {
        this.runner = runner;
        this.events = events;
        this.periods = periods;
        timer = new ReviewTimer(clock, this::review);
    }

    /** A full queue drops its oldest waiting script. */
    public void enqueue(List<String> command) {
        if (jobs.size() == MAX_QUEUED) {
            jobs.stream().filter(job -> job.script == null).findFirst().ifPresent(jobs::remove);
        }
        jobs.add(new QueuedScript(command));
        timer.reviewNow();
    }

    public List<PendingScript> pending() {
        long now = timer.now();
        return jobs.stream()
                .map(job -> job.script == null
                        ? new PendingScript(job.command, false, 0, Math.max(0, job.startAt - now), job.runs)
                        : new PendingScript(job.command, true, job.script.processId(), now - job.startAt, job.runs))
                .toList();
    }

    public void stop() {
        timer.stop();
    }

    private void review() {
        long maxRuntime = periods.of(Period.SCRIPT_MAX_RUNTIME);
        for (QueuedScript job : jobs) {
            if (job.script == null && running < MAX_RUNNING && timer.reachedOrSchedule(job.startAt)) {
                running++;
                job.runs++;
                job.startAt = timer.now();
                job.script = runner.launch(job.command, status -> onExit(job, status));
            }
            if (job.script != null && !job.wasKilled && timer.reachedOrSchedule(job.startAt + maxRuntime)) {
                job.wasKilled = true;
                job.script.kill();
                var killed = new EventDetail.KilledScript(job.command.get(0), job.script.processId());
                events.accept(Event.ofSentinel(EventKind.SCRIPT_TIMED_OUT, killed));
            }
        }
    }

    private void onExit(QueuedScript job, int status) {
        running--;
        job.script = null;
        job.wasKilled = false;
        boolean bySignal = status > EXIT_BY_SIGNAL;
        if ((bySignal || status == EXIT_TRY_AGAIN) && job.runs < MAX_RUNS) {
            job.startAt = timer.now() + (periods.of(Period.SCRIPT_RETRY_DELAY) << (job.runs - 1));
        } else {
            jobs.remove(job);
            if (status != 0) {
                var failed = new EventDetail.FailedScript(
                        job.command.get(0), bySignal ? status - EXIT_BY_SIGNAL : 0, bySignal ? 0 : status);
                events.accept(Event.ofSentinel(EventKind.SCRIPT_FAILED, failed));
            }
        }
        timer.reviewNow();
    }
}
