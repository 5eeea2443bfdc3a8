/** The resource types and the names that the CLI, the operator and the injector share. The CRD is generated from them. */
@NullMarked
package dev.secretenv.crds;

import org.jspecify.annotations.NullMarked;
