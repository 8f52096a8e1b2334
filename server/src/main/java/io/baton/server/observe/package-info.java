/** What a node says about itself: {@code INFO} and its figures. Uses {@code command} and what that uses. */
package io.baton.server.observe;
