// options: --memory 1M -Xss2m
// hotspot: -Xss16m
// cores: 16
/** Stacks larger than a core: results of each width, objects, exceptions and traces all cross the spills. */
public class DeepStacks {
    static final int DEPTH = 30_000;
    static int visits;
    static int shortestTrace = Integer.MAX_VALUE;

    static long wide(int depth, int neighbour) {
        return depth == 0 ? 1L << 40 : wide(depth - 1, neighbour + 1) * 31 + neighbour;
    }

    static int narrow(int depth, int neighbour) {
        return depth == 0 ? 7 : narrow(depth - 1, neighbour ^ depth) * 31 + neighbour;
    }

    static void nothing(int depth) {
        if (depth > 0) {
            nothing(depth - 1);
            visits += depth & 3;
        }
    }

    /** Each frame alone keeps an object. */
    static long[] objects(int depth) {
        long[] own = {depth};
        if (depth == 0) {
            System.gc();
            return own;
        }
        own[0] += objects(depth - 1)[0];
        return own;
    }

    static int throwing(int depth) {
        if (depth == 0) {
            throw new IllegalStateException("bottom");
        }
        try {
            return throwing(depth - 1) + 1;
        } catch (IllegalStateException thrown) {
            if (depth < DEPTH - 5) {
                throw thrown;
            }
            return thrown.getStackTrace().length;
        }
    }

    static void tracing(int depth) {
        if (depth > 0) {
            tracing(depth - 1);
        }
        if (depth % 500 == 0 && depth < DEPTH - 1024) {
            shortestTrace = Math.min(shortestTrace, new Throwable().getStackTrace().length);
        }
    }

    public static void main(String[] args) {
        System.out.println(wide(DEPTH, 1));
        System.out.println(narrow(DEPTH, 1));
        nothing(DEPTH);
        System.out.println(visits);
        System.out.println(objects(DEPTH)[0]);
        System.out.println(throwing(DEPTH));
        tracing(DEPTH);
        System.out.println(shortestTrace);
    }
}
