/** Single keys leaving and arriving: {@code DUMP}, {@code RESTORE} and {@code MIGRATE}. Uses {@code rdb} and {@code command}. */
package io.baton.server.transfer;
