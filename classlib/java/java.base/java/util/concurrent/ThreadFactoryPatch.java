package java.util.concurrent;

import java.util.concurrent.atomic.AtomicInteger;
import rookery.link.Patch;
import rookery.link.Shadow;

/** Spelling out a name would take longer than all the rest of making and starting a thread. */
@Patch("java/util/concurrent/Executors$DefaultThreadFactory")
final class ThreadFactoryPatch {
    @Shadow private ThreadGroup group;
    @Shadow private AtomicInteger threadNumber;
    @Shadow private String namePrefix;

    private ThreadFactoryPatch() {}

    public Thread newThread(Runnable task) {
        Thread made = new Thread(group, task, namePrefix);
        Thread.numberName(made, threadNumber.getAndIncrement());
        made.setDaemon(false);
        made.setPriority(Thread.NORM_PRIORITY);
        return made;
    }
}
