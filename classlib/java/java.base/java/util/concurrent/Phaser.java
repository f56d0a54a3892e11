package java.util.concurrent;

import java.util.concurrent.atomic.AtomicReference;
import rookery.link.Inline;
import rookery.sync.Beacon;
import rookery.sync.Deadline;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;

/** A party arrives with one addition, and the last wakes the whole tree of phasers at once. */
public class Phaser {
    private static final int MOST_PARTIES = 65_535;
    private static final int TERMINATED = Integer.MIN_VALUE;
    private static final long PARTY = 1L << 32;
    private static final long ARRIVAL = 1;

    private final Phaser parent;
    private final Phaser root;
    /** Shared by the tree. Its sign bit says that the tree has terminated. */
    private final Beacon phase;
    /** Null while there are no parties. It may lag one phase behind. Its monitor orders registrations. */
    private final AtomicReference<Tally> tally = new AtomicReference<>();

    /**
     * One phaser's counts in one phase. The last arrival closes it for good, so an arrival too many harms nothing.
     * Registrations use compare-and-set, since an addition would reopen it.
     */
    private static final class Tally {
        final int phase;
        /** The parties times {@code PARTY}, plus those that have not arrived. */
        volatile long counts;
        /** The next phase's parties, which the last arrival writes before the phase can advance. */
        int staying;

        Tally(int phase, int parties) {
            this.phase = phase;
            counts = parties * (PARTY + ARRIVAL);
        }

        @Inline
        private static int offset() {
            return Intrinsics.fieldOffset("java/util/concurrent/Phaser$Tally", "counts");
        }

        @Inline
        long add(long amount) {
            return Intrinsics.accessLong(Abi.ADD, this, offset(), amount, 0);
        }

        boolean tryEnrol(long seen, int newcomers) {
            return Intrinsics.compareAndSetLong(this, offset(), seen + newcomers * (PARTY + ARRIVAL), seen);
        }
    }

    public Phaser() {
        this(null, 0);
    }

    public Phaser(int parties) {
        this(null, parties);
    }

    public Phaser(Phaser parent) {
        this(parent, 0);
    }

    public Phaser(Phaser parent, int parties) {
        if (parties < 0 || parties > MOST_PARTIES) {
            throw new IllegalArgumentException("Illegal number of parties");
        }
        this.parent = parent;
        root = parent == null ? this : parent.root;
        phase = parent == null ? new Beacon() : parent.phase;
        if (parties > 0) {
            phase.admit(parties);
            tally.set(new Tally(joinTree(), parties));
        }
    }

    private static int unarrived(long counts) {
        return Math.max(0, (int) counts);
    }

    private static int parties(long counts) {
        return Math.max(0, (int) (counts - (int) counts >> 32));
    }

    private static int after(int phase) {
        return phase + 1 & ~TERMINATED;
    }

    /** The tally of the present phase, or the last one if the tree has terminated. */
    private Tally presentTally() {
        while (true) {
            Tally seen = tally.get();
            if (seen == null) {
                return null;
            }
            int now = phase.value;
            if (now == seen.phase || now < 0) {
                return seen;
            }
            supersede(seen);
        }
    }

    private void supersede(Tally closed) {
        tally.compareAndSet(closed, closed.staying == 0 ? null : new Tally(after(closed.phase), closed.staying));
    }

    public int register() {
        return enrol(1);
    }

    public int bulkRegister(int parties) {
        if (parties < 0) {
            throw new IllegalArgumentException();
        }
        return parties == 0 ? phase.value : enrol(parties);
    }

    /** For a phaser that is getting its first parties: the phase, which cannot then advance without them. */
    private int joinTree() {
        return parent == null ? phase.value : parent.enrol(1);
    }

    private int enrol(int newcomers) {
        while (true) {
            Tally present = presentTally();
            long counts = present == null ? 0 : present.counts;
            makeRoom(counts, newcomers);
            int now = phase.value;
            if (now < 0) {
                return now;
            }
            if (present == null) {
                synchronized (tally) {
                    if (tally.get() == null) {
                        now = joinTree();
                        if (now >= 0) {
                            tally.set(new Tally(now, newcomers));
                        }
                        return now;
                    }
                }
            } else if (unarrived(counts) > 0) {
                if (present.tryEnrol(counts, newcomers) || enrolInTurn(present, newcomers)) {
                    return present.phase;
                }
            } else if (parent != null && parties(counts) == 0) {
                // The last party is taking this phaser out of the tree, and no advance need follow.
                Thread.yield();
            } else {
                phase.awaitChange(present.phase, 0);
            }
        }
    }

    /** Rivals queue for the monitor, since their retries would grow with the square of their number. */
    private boolean enrolInTurn(Tally present, int newcomers) {
        synchronized (tally) {
            for (long counts = present.counts; unarrived(counts) > 0; counts = present.counts) {
                makeRoom(counts, newcomers);
                if (present.tryEnrol(counts, newcomers)) {
                    return true;
                }
            }
            return false;
        }
    }

    private void makeRoom(long counts, int newcomers) {
        if (newcomers > MOST_PARTIES - parties(counts)) {
            throw new IllegalStateException("Attempt to register more than " + MOST_PARTIES + " parties for " + describe());
        }
        phase.admit(parties(counts) + newcomers);
    }

    public int arrive() {
        return arrive(ARRIVAL, false);
    }

    public int arriveAndDeregister() {
        return arrive(PARTY + ARRIVAL, false);
    }

    public int arriveAndAwaitAdvance() {
        return arrive(ARRIVAL, true);
    }

    private int arrive(long share, boolean waits) {
        while (true) {
            Tally present = tally.get();
            int now = phase.value;
            if (now < 0) {
                return now;
            }
            if (present != null) {
                if (present.phase != now) {
                    presentTally();
                    continue;
                }
                long before = present.add(-share);
                if ((int) before > 1) {
                    return waits ? phase.awaitChange(now, (int) before) : now;
                }
                if ((int) before == 1) {
                    return complete(present, parties(before - share), waits);
                }
                present.add(share);
                if (phase.value != now) {
                    continue;
                }
            }
            throw new IllegalStateException("Attempted arrival of unregistered party for " + describe());
        }
    }

    /** What the last arrival does. */
    private int complete(Tally closed, int staying, boolean waits) {
        closed.staying = staying;
        if (parent != null) {
            if (staying > 0) {
                return parent.arrive(ARRIVAL, waits);
            }
            tally.set(null);
            return parent.arrive(PARTY + ARRIVAL, false);
        }
        int ended = closed.phase;
        int next = after(ended);
        boolean terminates = onAdvance(ended, staying);
        if (!phase.compareAndSet(ended, terminates ? next | TERMINATED : next)) {
            return waits ? phase.value : ended;
        }
        try {
            if (!terminates) {
                // Otherwise every party would try to.
                supersede(closed);
            }
        } finally {
            phase.announce();
        }
        return waits ? next : ended;
    }

    public int awaitAdvance(int phase) {
        int now = phase < 0 ? phase : this.phase.value;
        return now == phase && now >= 0 ? this.phase.awaitChange(phase, 0) : now;
    }

    public int awaitAdvanceInterruptibly(int phase) throws InterruptedException {
        return phase < 0 ? phase : awaitUntil(phase, Deadline.NEVER);
    }

    public int awaitAdvanceInterruptibly(int phase, long timeout, TimeUnit unit)
            throws InterruptedException, TimeoutException {
        long deadline = Deadline.after(timeout, unit);
        if (phase < 0) {
            return phase;
        }
        int now = awaitUntil(phase, deadline);
        if (now == phase) {
            throw new TimeoutException();
        }
        return now;
    }

    private int awaitUntil(int awaited, long deadline) throws InterruptedException {
        int now;
        do {
            now = phase.value;
            if (now == awaited && Thread.interrupted()) {
                throw new InterruptedException();
            }
        } while (now == awaited && phase.awaitManaged(awaited, deadline));
        return now;
    }

    public void forceTermination() {
        phase.or(TERMINATED);
        phase.announce();
    }

    public final int getPhase() {
        return phase.value;
    }

    private long counts() {
        Tally present = presentTally();
        return present == null ? 0 : present.counts;
    }

    public int getRegisteredParties() {
        return parties(counts());
    }

    public int getArrivedParties() {
        return arrived(counts());
    }

    private static int arrived(long counts) {
        return parties(counts) - unarrived(counts);
    }

    public int getUnarrivedParties() {
        return unarrived(counts());
    }

    public Phaser getParent() {
        return parent;
    }

    public Phaser getRoot() {
        return root;
    }

    public boolean isTerminated() {
        return phase.value < 0;
    }

    protected boolean onAdvance(int phase, int registeredParties) {
        return registeredParties == 0;
    }

    @Override
    public String toString() {
        return describe();
    }

    private String describe() {
        long counts = counts();
        return super.toString() + "[phase = " + phase.value + " parties = " + parties(counts) + " arrived = "
                + arrived(counts) + "]";
    }
}
