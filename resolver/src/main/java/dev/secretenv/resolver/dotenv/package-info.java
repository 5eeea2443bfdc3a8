/** The .env dialect: reading, writing and editing in place. Nothing is expanded and nothing is run. */
@NullMarked
package dev.secretenv.resolver.dotenv;

import org.jspecify.annotations.NullMarked;
