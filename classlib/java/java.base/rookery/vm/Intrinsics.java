package rookery.vm;

/** What the builder expands in place. Operations and kinds are constants from {@link Abi}. */
public final class Intrinsics {
    private Intrinsics() {}

    /** The handle of an object's class; throws if it is null. */
    public static native int classOf(Object object);

    /** A cast that is not checked. */
    public static native Class<?> asClass(Object mirror);

    /** The length of what must be an array. */
    public static native int arrayLength(Object array);

    /** The one instance, in the image, of a literal class, with all its fields zero; or its empty array. */
    public static native Object blank(Class<?> type);

    public static native int floatToBits(float value);

    public static native float bitsToFloat(int bits);

    public static native long doubleToBits(double value);

    public static native double bitsToDouble(long bits);

    public static native double sqrt(double value);

    public static native int leadingZeros(int value);

    public static native int trailingZeros(int value);

    public static native int bitCount(int value);

    /** The {@code Access} instruction. What a store returns means nothing. */
    public static native int accessInt(int operation, int kind, Object object, int offset, int value, int expected);

    public static native long accessLong(int operation, Object object, int offset, long value, long expected);

    public static native Object accessRef(int operation, Object object, int offset, Object value, Object expected);

    public static native boolean compareAndSetLong(Object object, int offset, long value, long expected);

    public static native boolean compareAndSetRef(Object object, int offset, Object value, Object expected);

    /** Calls the static method at a code address. */
    public static native void call(int code);

    public static native Object callForObject(int code);

    /** The offset of an instance field; both arguments are literals, the first like {@code java/lang/Thread}. */
    public static native int fieldOffset(String owner, String field);

    /** Whether the image holds a method of this name; both arguments are literals. */
    public static native boolean reaches(String owner, String method);

    /** The release of the JDK that is being linked, such as 17. Code that it rules out need not link. */
    public static native int release();

    /** Whether a string literal of the program has a {@code %t} conversion. */
    public static native boolean hasDateFormat();

    /** Whether the program names a locale other than the root, English and US English. */
    public static native boolean hasLocales();

    /** Whether a string literal on the class path holds this one. */
    public static native boolean mentions(String text);

    /** Whether the program's own code calls a method of this class, which is a literal like {@code java/io/File}. */
    public static native boolean uses(String owner);

    /** What the builder has put under a key in a literal catalogue; or else the keys that the JDK has, as a list. */
    public static native Object find(String catalogue, String key);

    /** Initialises the main class and calls its {@code main}. */
    public static native void invokeMain(String[] arguments);

    // The arrays below are in the image: reading them costs no transfer, and writing them throws.

    /** Every string in the image, in ascending order of {@code hashCode}. */
    public static native String[] strings();

    /** Every class in the image, primitives and arrays too, in ascending order of its name's {@code hashCode}. */
    public static native Class<?>[] classes();

    /** The classes that extend {@code Proxy}. */
    public static native Class<?>[] proxyClasses();

    /** The hashes of the names of what exists but is not in the image, in ascending order. */
    public static native long[] leftOutClasses();

    public static native long[] leftOutJdkClasses();

    public static native long[] leftOutResources();

    /** The names of the class path's resources, in class path order. */
    public static native String[] resourceNames();

    /** Their contents, in the same order. */
    public static native byte[][] resourceContents();

    /** A file of the JDK's, by a literal path in its jmod. A {@code *} stands for a folder whose name changes. */
    public static native byte[] libraryFile(String path);

    /** The boxes of -128 to 127. */
    public static native Byte[] byteBoxes();

    public static native Short[] shortBoxes();

    public static native Integer[] integerBoxes();

    public static native Long[] longBoxes();

    /** The boxes of 0 to 127. */
    public static native Character[] characterBoxes();

    /** The boxes of false and true. */
    public static native Boolean[] booleanBoxes();
}
