package rookery.reflect;

/** What reflection knows of a class: an object in the image, which the builder fills in by name. */
public final class ClassInfo {
    public String signature;
    public byte[] annotations;
    public byte[] typeAnnotations;
    /** The method or constructor around a local class. */
    public String enclosingName;
    public String enclosingDescriptor;
    public boolean hasInitializer;

    // Each is null if the builder left it out.
    public MemberInfo[] fields;
    public MemberInfo[] methods;
    public MemberInfo[] constructors;
    public MemberInfo[] components;
    public Class<?>[] memberClasses;
    public Class<?>[] nestMembers;

    /** The indexes of the constants that annotations name, in ascending order, and the text or bits of each. */
    public char[] constantIndexes;
    public String[] texts;
    public long[] numbers;

    private ClassInfo() {}

    /** Fails for a list that the builder left out. */
    public static <T> T[] kept(Class<?> owner, T[] list) {
        if (list == null) {
            throw LeftOut.part(owner, "the list of members of ".concat(owner.getName()));
        }
        return list;
    }
}
