package io.baton.replication.guard;

/** Holds writes while a master hands over. No evidence ends it, only the handover's end or a change of role. */
final class HandoverHold implements WriteHold {
    @Override
    public String name() {
        return "handover";
    }

    @Override
    public Assessment review(boolean confirmed) {
        return Assessment.CONTESTED;
    }

    @Override
    public void stop() {}
}
