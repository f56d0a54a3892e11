package rookery.reflect;

/** A field, method, constructor or record component: an object in the image, which the builder fills in by name. */
public final class MemberInfo {
    public String name;
    /** Of the variable or the result. */
    public Class<?> type;
    public Class<?>[] parameters;
    public Class<?>[] exceptions;
    public String signature;
    public Extras extras;
    /** Calls it, or reads a static that the image does not store. Null if the builder left that out. */
    public Invoker invoker;
    /** Calls it as {@code invokespecial} does. */
    public Invoker specialInvoker;
    public byte entry;
    public byte specialEntry;
    public char modifiers;
    /** A field's place in an instance or in the block of statics; 0 if it has none. */
    public char offset;

    private MemberInfo() {}

    /** What most members lack. They share one instance. */
    public static final class Extras {
        public byte[] annotations;
        public byte[] typeAnnotations;
        public byte[] parameterAnnotations;
        public byte[] defaultValue;
        public String[] parameterNames;
        public char[] parameterModifiers;
        /** A class that the declaration names, and that is nowhere. */
        public String missingClass;

        private Extras() {}
    }
}
