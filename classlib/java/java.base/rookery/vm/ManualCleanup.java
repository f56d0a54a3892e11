package rookery.vm;

import java.lang.ref.Cleaner;

/** Stands in for the JDK's common cleaner, whose thread would take a core. What is never closed stays open. */
public final class ManualCleanup implements Cleaner.Cleanable {
    private Runnable action;

    public ManualCleanup(Runnable action) {
        this.action = action;
    }

    @Override
    public void clean() {
        Runnable due;
        synchronized (this) {
            due = action;
            action = null;
        }
        if (due != null) {
            due.run();
        }
    }
}
