package io.baton.platform;

/** A lock that workers may hold while they wait for the disk. Its holder must not lock it again. */
public interface Mutex {
    void lock();

    void unlock();
}
