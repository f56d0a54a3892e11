package rookery.reflect;

/** The builder writes the subclasses. Each calls a few methods, and checks nothing. */
public abstract class Invoker {
    private Invoker() {}

    /** Primitives come and go in their own boxes. */
    public abstract Object invoke(int entry, Object receiver, Object[] arguments) throws Throwable;
}
