// A ring of five locks.
// finds: 123 ReentrantLock
import java.util.concurrent.locks.ReentrantLock;

class Philosophers {
    static void run(boolean mended) throws Exception {
        ReentrantLock[] forks = new ReentrantLock[5];
        Together.Task[] diners = new Together.Task[forks.length];
        for (int seat = 0; seat < forks.length; seat++) {
            int own = seat;
            int next = (seat + 1) % forks.length;
            forks[seat] = new ReentrantLock();
            diners[seat] = () -> {
                forks[mended ? Math.min(own, next) : own].lock();
                forks[mended ? Math.max(own, next) : next].lock();
                forks[own].unlock();
                forks[next].unlock();
            };
        }
        Together.run(diners);
    }
}
