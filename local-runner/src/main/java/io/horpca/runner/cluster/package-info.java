/** A real standalone Spark cluster on 127.0.0.1, made from Maven's jars, and runs of submit.sh. */
@NullMarked
package io.horpca.runner.cluster;

import org.jspecify.annotations.NullMarked;
