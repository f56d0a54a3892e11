package java.util.concurrent;

import java.security.AccessControlContext;
import java.security.Permission;
import java.util.NoSuchElementException;
import rookery.link.Added;
import rookery.link.Patch;
import rookery.link.Shadow;

@Patch("java/util/concurrent/ForkJoinPool")
@SuppressWarnings("removal")
final class ForkJoinPatch {
    private ForkJoinPatch() {}

    static AccessControlContext contextWithPermissions(Permission... permissions) {
        return null;
    }

    /** A class that only a property names is not in the image. */
    private static Object newInstanceFromSystemProperty(String property) {
        return null;
    }

    @Patch("java/util/concurrent/ForkJoinPool$WorkQueue")
    private static final class Queue {
        private Queue() {}

        /** The common pool's workers inherit nothing. */
        void initializeInnocuousWorker() {
            ThreadLocalRandom.eraseThreadLocals(Thread.currentThread());
        }
    }

    @Patch("java/util/concurrent/ForkJoinTask")
    private static final class Task {
        @Shadow private volatile ForkJoinTask.Aux aux;

        private Task() {}

        private Throwable getThrowableException() {
            ForkJoinTask.Aux failure = aux;
            if (failure == null || failure.ex == null) {
                return null;
            }
            return failure.thread == Thread.currentThread() ? failure.ex : rethrown(failure.ex);
        }

        /** The JDK wraps another thread's exception in a new one of its class, by reflection. */
        @Added
        private static Throwable rethrown(Throwable cause) {
            return switch (cause.getClass().getName()) {
                case "java.lang.Error" -> new Error(cause);
                case "java.lang.Exception" -> new Exception(cause);
                case "java.lang.RuntimeException" -> new RuntimeException(cause);
                case "java.lang.IllegalArgumentException" -> new IllegalArgumentException(cause);
                case "java.lang.IllegalStateException" -> new IllegalStateException(cause);
                case "java.lang.UnsupportedOperationException" -> new UnsupportedOperationException(cause);
                case "java.util.NoSuchElementException" -> new NoSuchElementException(cause);
                case "java.lang.ArithmeticException" -> new ArithmeticException().initCause(cause);
                case "java.lang.ArrayIndexOutOfBoundsException" -> new ArrayIndexOutOfBoundsException().initCause(cause);
                case "java.lang.AssertionError" -> new AssertionError().initCause(cause);
                case "java.lang.ClassCastException" -> new ClassCastException().initCause(cause);
                case "java.lang.IndexOutOfBoundsException" -> new IndexOutOfBoundsException().initCause(cause);
                case "java.lang.NullPointerException" -> new NullPointerException().initCause(cause);
                case "java.lang.NumberFormatException" -> new NumberFormatException().initCause(cause);
                default -> cause;
            };
        }
    }
}
