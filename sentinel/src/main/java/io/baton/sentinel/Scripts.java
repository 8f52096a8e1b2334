package io.baton.sentinel;

import io.baton.sentinel.event.Event;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The queue of notification and reconfiguration scripts, with their retries and time limit. */
final class Scripts {
    private static final int MAX_QUEUED = 256;
    private static final int MAX_RUNNING = 16;
    private static final int MAX_RUNS = 10;
    private static final int EXIT_TRY_AGAIN = 1;
    private static final int EXIT_BY_SIGNAL = 128;

    private static final class Job {
        final List<String> command;
        SentinelEnvironment.@Nullable Script script;
        long startAt;
        int runs;
        boolean wasKilled;

        Job(List<String> command) {
            this.command = command;
        }
    }

    private final SentinelEnvironment.Launcher launcher;
    private final SentinelEnvironment.Host host;
    private final Periods periods;
    private final Alarm alarm;
    private final List<Job> jobs = new ArrayList<>();
    private int running;

    Scripts(SentinelEnvironment environment, Periods periods) {
        this.launcher = environment.launcher();
        this.host = environment.host();
        this.periods = periods;
        alarm = new Alarm(environment.clock(), this::review);
    }

    /** A full queue drops its oldest waiting script. */
    void enqueue(List<String> command) {
        if (jobs.size() == MAX_QUEUED) {
            jobs.stream().filter(job -> job.script == null).findFirst().ifPresent(jobs::remove);
        }
        jobs.add(new Job(command));
        alarm.ring();
    }

    List<PendingScript> pending() {
        long now = alarm.now();
        return jobs.stream()
                .map(job -> job.script == null
                        ? new PendingScript(job.command, false, 0, Math.max(0, job.startAt - now), job.runs)
                        : new PendingScript(job.command, true, job.script.processId(), now - job.startAt, job.runs))
                .toList();
    }

    void stop() {
        alarm.stop();
    }

    private void review() {
        long maxRuntime = periods.of(Period.SCRIPT_MAX_RUNTIME);
        for (Job job : jobs) {
            if (job.script == null && running < MAX_RUNNING && alarm.reached(job.startAt)) {
                running++;
                job.runs++;
                job.startAt = alarm.now();
                job.script = launcher.launch(job.command, status -> onExit(job, status));
            }
            if (job.script != null && !job.wasKilled && alarm.reached(job.startAt + maxRuntime)) {
                job.wasKilled = true;
                job.script.kill();
                host.publish(new Event("-script-timeout", job.command.get(0) + " " + job.script.processId(), true));
            }
        }
    }

    private void onExit(Job job, int status) {
        running--;
        job.script = null;
        job.wasKilled = false;
        boolean bySignal = status > EXIT_BY_SIGNAL;
        if ((bySignal || status == EXIT_TRY_AGAIN) && job.runs < MAX_RUNS) {
            job.startAt = alarm.now() + (periods.of(Period.SCRIPT_RETRY_DELAY) << (job.runs - 1));
        } else {
            jobs.remove(job);
            if (status != 0) {
                String signalAndCode = bySignal ? (status - EXIT_BY_SIGNAL) + " 0" : "0 " + status;
                host.publish(new Event("-script-error", job.command.get(0) + " " + signalAndCode, true));
            }
        }
        alarm.ring();
    }
}
