package io.baton.simulation;

import io.baton.sentinel.config.Period;
import io.baton.server.harness.Resp;
import java.time.Duration;
import java.util.List;

/** Asks {@code SENTINEL DOCTOR} about a group, and kills the master if it finds no problem. */
final class DoctorsVisit {
    private static final long FAILOVER_BOUND_MILLIS = 15 * Setup.DOWN_AFTER_MILLIS;

    private final World world;
    private final Host master;
    private final Host doctor;

    DoctorsVisit(World world) {
        this.world = world;
        master = world.master();
        doctor = world.any(world.sentinels());
    }

    void play() {
        boolean isHarmed = world.random().nextInt(3) == 0;
        if (isHarmed) {
            world.<Runnable>any(
                            List.of(this::lockOutReplicas, this::barReplicas, this::killPeers, this::cutOffReplicas))
                    .run();
        }
        String write = world.writes().next();
        boolean isWritten = master.ask("RPUSH", Writes.KEY, write)
                .filter(reply -> !reply.isError())
                .isPresent();
        // A sentinel sees some kinds of harm only in the next INFO.
        world.advance(isHarmed ? Period.INFO_PERIOD.defaultMillis() + Setup.DOWN_AFTER_MILLIS : 100);
        String diagnosis = doctor.ask("SENTINEL", "DOCTOR", world.setup().groupName())
                .map(Resp::toString)
                .orElse("");
        if (!diagnosis.contains("No problem found")) {
            world.journal().note(doctor + " finds a problem: " + diagnosis);
            return;
        }

        world.journal().note("-- " + doctor + " finds no problem");
        master.kill();
        if (!world.network().runUntil(() -> world.master() != master, Duration.ofMillis(FAILOVER_BOUND_MILLIS))) {
            world.journal().broke(Rule.DOCTOR_IS_RIGHT, "no other server takes writes");
        } else if (isWritten
                && world.master().writes().filter(data -> !data.contains(write)).isPresent()) {
            world.journal().broke(Rule.DOCTOR_IS_RIGHT, world.master() + " took over without " + write);
        }
    }

    private void lockOutReplicas() {
        world.replicas().forEach(replica -> replica.tell("CONFIG", "SET", "masterauth", "wrong"));
        master.tell("CLIENT", "KILL", "TYPE", "replica");
    }

    private void barReplicas() {
        world.replicas().forEach(replica -> replica.tell("CONFIG", "SET", "replica-priority", "0"));
    }

    private void killPeers() {
        world.sentinels().stream()
                .filter(peer -> peer != doctor && world.random().nextInt(3) > 0)
                .forEach(Host::kill);
    }

    private void cutOffReplicas() {
        world.cutOff(world.replicas(), world.random().nextBoolean() ? List.of(master) : world.sentinels());
    }
}
