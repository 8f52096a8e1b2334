package io.baton.protocol.resp;

/** Decides whether a queue or a decoder may take more memory off the heap. */
public interface GrowthLimit {
    GrowthLimit NONE = moreBytes -> true;

    boolean allows(long moreBytes);
}
