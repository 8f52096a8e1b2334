package io.baton.replication;

import io.baton.protocol.Address;
import org.jspecify.annotations.Nullable;

/**
 * The link of a replica that has asked to join durable mode.
 *
 * @param member the name that it gave
 * @param ack its last durable acknowledgement on this link
 * @param acknowledgedOffset its last plain one, or -1
 */
public record MemberLink(
        String member, Address address, @Nullable DurableAck ack, long acknowledgedOffset, long heardMillis) {
    /** How much it has acknowledged in this epoch; -1 if nothing. */
    public long offsetIn(long epoch) {
        return ack != null && ack.epoch() == epoch ? ack.offset() : -1;
    }
}
