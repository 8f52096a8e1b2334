/** Durable mode in real processes: its replies, its failovers, its membership, and all of them under random faults. */
package io.baton.it.durable;
