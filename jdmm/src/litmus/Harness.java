import java.util.concurrent.*;
import java.util.concurrent.atomic.*;
import java.util.concurrent.locks.*;

final class PlainInt {
    int value;
}

final class VolatileInt {
    volatile int value;
}

/** A thread of a test, and how much freedom the harness has in running it. */
final class Role {
    /** No code names it, so the main thread may run its part, at the variables' home. */
    static final int ANONYMOUS = 0;
    static final int NAMED = 1;
    /** Another thread of the test starts it. */
    static final int CHILD = 2;

    final Thread thread;
    final int kind;

    Role(Thread thread, int kind) {
        this.thread = thread;
        this.kind = kind;
    }
}

/** One thread's random timing. It only watches the clock, so it never synchronizes. */
final class Pace {
    /** Roughly what a round trip to another core takes. */
    static final int STEP_NANOS = 4_000;

    private int state;
    private int sink;

    Pace(int seed) {
        state = seed;
    }

    int next(int bound) {
        state += 0x9E3779B9;
        int mixed = (state ^ state >>> 16) * 0x85EBCA6B;
        mixed = (mixed ^ mixed >>> 13) * 0xC2B2AE35;
        return (mixed >>> 8) % bound;
    }

    void until(long deadline) {
        while (System.nanoTime() < deadline) {
            sink++;
        }
    }

    /** Often none, so that statements run back to back; sometimes long enough for another thread to end. */
    void pause() {
        if (next(2) == 0) {
            until(System.nanoTime() + next(STEP_NANOS << next(6)));
        }
    }

    /** Leaves a copy in this core's cache, for a later read to find stale. */
    void maybeRead(PlainInt variable) {
        if (next(2) == 0) {
            sink += variable.value;
        }
    }
}

/** One run of one test. The dollar signs keep its names apart from the test's own. */
abstract class Trial {
    /** Long enough to start one thread. */
    private static final int START_NANOS = 25 * Pace.STEP_NANOS;

    final int[] $registers;
    private int seed;
    private long gate;
    private volatile boolean failed;

    Trial(int registers) {
        $registers = new int[registers];
    }

    abstract Role[] $roles();

    abstract void $warm(Pace pace);

    /** Runs a thread's code or, given the number of threads, the final code. */
    abstract void $run(int part, Pace pace) throws Exception;

    final Thread $thread(int part) {
        return new Thread(() -> play(part), "litmus");
    }

    private void play(int part) {
        Pace pace = new Pace(seed * 31 + part);
        $warm(pace);
        pace.until(gate);
        try {
            $run(part, pace);
        } catch (Exception | Error thrown) {
            failed = true;
            thrown.printStackTrace();
        }
    }

    final void $report(int index, int runSeed) throws InterruptedException {
        Role[] roles = $roles();
        seed = runSeed * 1009 + index;
        gate = System.nanoTime() + (long) START_NANOS * roles.length;
        int own = new Pace(~seed).next(2 * roles.length);
        boolean takesPart = own < roles.length && roles[own].kind == Role.ANONYMOUS;
        // Last first, so that a thread can count on those after it having been started.
        for (int part = roles.length - 1; part >= 0; part--) {
            if (roles[part].kind != Role.CHILD && !(takesPart && part == own)) {
                roles[part].thread.start();
            }
        }
        if (takesPart) {
            play(own);
        }
        for (Role role : roles) {
            role.thread.join();
        }
        play(roles.length);
        if (failed) {
            System.exit(1);
        }
        StringBuilder line = new StringBuilder("#").append(index);
        for (int register : $registers) {
            line.append(' ').append(register);
        }
        System.out.println(line);
    }
}
