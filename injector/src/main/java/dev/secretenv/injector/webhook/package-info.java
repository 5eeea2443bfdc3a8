/** The running injector: its settings, its HTTPS server and its readiness. */
@NullMarked
package dev.secretenv.injector.webhook;

import org.jspecify.annotations.NullMarked;
