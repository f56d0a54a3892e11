// One reader among a hundred writers must come between the first writer's two locks.
// finds: 120 half done
import java.util.concurrent.locks.ReentrantLock;

class Crowd {
    static final ReentrantLock[] LOCKS = {new ReentrantLock(), new ReentrantLock()};
    static final boolean[] STAGES = new boolean[2];

    static void set(int stage) {
        LOCKS[stage].lock();
        STAGES[stage] = true;
        LOCKS[stage].unlock();
    }

    static boolean isSet(int stage) {
        LOCKS[stage].lock();
        boolean value = STAGES[stage];
        LOCKS[stage].unlock();
        return value;
    }

    static void run(boolean mended) throws Exception {
        Together.Task[] tasks = new Together.Task[101];
        java.util.Arrays.fill(tasks, (Together.Task) () -> {
            set(0);
            set(1);
        });
        tasks[100] = () -> {
            assert !isSet(mended ? 1 : 0) || isSet(mended ? 0 : 1) : "half done";
        };
        Together.run(tasks);
    }
}
