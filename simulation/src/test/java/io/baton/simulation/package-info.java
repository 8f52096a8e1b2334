/**
 * Whole servers and sentinels under seeded faults and operators' actions. It judges them from outside, by what clients
 * saw and what the disks hold, and uses the server's test harness.
 */
package io.baton.simulation;
