/**
 * Owns the answers to queries: fields, views and the diagnosis. It changes nothing.
 * May read every other package below the facade, except {@code event}.
 */
package io.baton.sentinel.report;
