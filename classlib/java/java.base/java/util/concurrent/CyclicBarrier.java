package java.util.concurrent;

import java.util.concurrent.atomic.AtomicReference;
import rookery.link.Inline;
import rookery.sync.Beacon;
import rookery.sync.Deadline;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;

/** A party arrives with one addition, and the last wakes the others at once. There is no lock. */
public class CyclicBarrier {
    private static final int UNDECIDED = 0;
    private static final int TRIPPED = 1;
    private static final int BROKEN = 2;
    private static final int TIMED_OUT = -1;

    private final int parties;
    private final Runnable action;
    private final AtomicReference<Round> current;

    /**
     * One use of the barrier; the word is its outcome. Whoever closes it decides that, after installing the next
     * round if there is to be one. Threads that come in between wait for the outcome, and then look again.
     *
     * <pre>
     * open --last arrival--> closed --action returns--> TRIPPED
     *   |                       \--action throws or resets--> BROKEN
     *   \--interrupt, timeout or reset--> closed --> BROKEN
     * </pre>
     */
    private static final class Round extends Beacon {
        private static final long ABANDONED = Long.MIN_VALUE;

        /** A count, and the sign bit. It is a long so that it need not share the outcome's manager. */
        volatile long arrivals;
        /** The thread that runs the action. */
        volatile Thread actor;
        boolean resetByAction;

        Round(int parties) {
            admit(parties - 1);
        }

        @Inline
        private static int offset() {
            return Intrinsics.fieldOffset("java/util/concurrent/CyclicBarrier$Round", "arrivals");
        }

        @Inline
        long arrive() {
            return Intrinsics.accessLong(Abi.ADD, this, offset(), 1, 0);
        }

        long abandon() {
            return Intrinsics.accessLong(Abi.OR, this, offset(), ABANDONED, 0);
        }

        void decide(int outcome) {
            value = outcome;
            announce();
        }
    }

    public CyclicBarrier(int parties, Runnable barrierAction) {
        if (parties <= 0) {
            throw new IllegalArgumentException();
        }
        this.parties = parties;
        action = barrierAction;
        current = new AtomicReference<>(new Round(parties));
    }

    public CyclicBarrier(int parties) {
        this(parties, null);
    }

    public int getParties() {
        return parties;
    }

    public int await() throws InterruptedException, BrokenBarrierException {
        return arrive(Deadline.NEVER);
    }

    public int await(long timeout, TimeUnit unit) throws InterruptedException, BrokenBarrierException, TimeoutException {
        int index = arrive(Deadline.after(timeout, unit));
        if (index == TIMED_OUT) {
            throw new TimeoutException();
        }
        return index;
    }

    private int arrive(long deadline) throws InterruptedException, BrokenBarrierException {
        while (true) {
            Round round = current.get();
            if (Thread.interrupted()) {
                if (tryBreak(round)) {
                    throw new InterruptedException();
                }
                Thread.restoreInterrupt();
            } else {
                long earlier = round.arrive();
                if (isOpen(earlier)) {
                    int index = parties - 1 - (int) earlier;
                    return index == 0 ? trip(round) : awaitOthers(round, index, deadline);
                }
            }
            if (staysBroken(round)) {
                throw new BrokenBarrierException();
            }
        }
    }

    @Inline
    private boolean isOpen(long arrivals) {
        return arrivals >= 0 && arrivals < parties;
    }

    private boolean tryClose(Round round) {
        return isOpen(round.abandon());
    }

    private boolean tryBreak(Round round) {
        boolean closed = tryClose(round);
        if (closed) {
            round.decide(BROKEN);
        }
        return closed;
    }

    /** Waits for the outcome of a closed round, and tells whether no other has taken its place. */
    private boolean staysBroken(Round round) {
        return round.awaitChange(UNDECIDED, 0) == BROKEN && current.get() == round;
    }

    private int trip(Round round) {
        int outcome = BROKEN;
        try {
            if (action != null) {
                round.actor = Thread.currentThread();
                action.run();
            }
            boolean wasReset = action != null && round.resetByAction;
            current.set(new Round(parties));
            outcome = wasReset ? BROKEN : TRIPPED;
        } finally {
            round.decide(outcome);
        }
        return 0;
    }

    private int awaitOthers(Round round, int index, long deadline) throws InterruptedException, BrokenBarrierException {
        int outcome;
        do {
            boolean inTime = round.await(UNDECIDED, deadline, index);
            outcome = round.value;
            if (outcome == UNDECIDED) {
                boolean interrupted = Thread.interrupted();
                if (interrupted || !inTime) {
                    if (tryBreak(round)) {
                        if (interrupted) {
                            throw new InterruptedException();
                        }
                        return TIMED_OUT;
                    }
                    // It is too late to give up.
                    outcome = round.awaitChange(UNDECIDED, 0);
                    if (interrupted) {
                        Thread.restoreInterrupt();
                    }
                }
            }
        } while (outcome == UNDECIDED);
        if (outcome == BROKEN) {
            throw new BrokenBarrierException();
        }
        return index;
    }

    private static boolean isInAction(Round round) {
        return round.actor == Thread.currentThread() && round.value == UNDECIDED;
    }

    /** The number of parties at the barrier, or -1 if it is broken. Like {@code reset}, it waits out an action. */
    private int census() {
        while (true) {
            Round round = current.get();
            long arrivals = round.arrivals;
            if (isOpen(arrivals)) {
                return (int) arrivals;
            }
            if (isInAction(round)) {
                return round.resetByAction ? 0 : parties;
            }
            if (staysBroken(round)) {
                return -1;
            }
        }
    }

    public boolean isBroken() {
        return census() < 0;
    }

    public int getNumberWaiting() {
        return Math.max(0, census());
    }

    public void reset() {
        Round fresh = new Round(parties);
        while (true) {
            Round round = current.get();
            if (isInAction(round)) {
                round.resetByAction = true;
                return;
            }
            if (tryClose(round)) {
                current.set(fresh);
                round.decide(BROKEN);
                return;
            }
            if (staysBroken(round) && current.compareAndSet(round, fresh)) {
                return;
            }
        }
    }
}
