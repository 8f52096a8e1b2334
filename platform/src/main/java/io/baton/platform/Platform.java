package io.baton.platform;

import java.util.random.RandomGenerator;

/** Everything that a node needs from the world around it. Each node has its own. */
public interface Platform {
    EventLoop loop();

    /** Fit for ids, seeds and passwords. Used from the loop. */
    RandomGenerator random();

    Network network();

    Disk disk();

    Workers workers();

    OwnProcess process();
}
